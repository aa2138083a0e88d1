#include "solver/linear/skin.h"

struct node skin_node(const struct layout *layout, int copy)
{
    const struct skin_copy *place = &layout->skin->copies[copy];
    const int line = place->line - layout->grid->line_origin, stride = layout->grid->line_stride;
    return (struct node){place->cell, place->class, {place->i, line % stride, line / stride}};
}

static int seam_copies(const struct skin *skin, const struct seam *seam)
{
    return skin->first_copy[seam->begin + 1] - skin->first_copy[seam->begin];
}

struct spreading {
    const struct skin *skin;
    double *values;
    bool sum;
};

static void spread_seam(const void *context, int s)
{
    const struct spreading *job = context;
    const struct seam *seam = &job->skin->seams[s];
    const int copies = seam_copies(job->skin, seam);
    const uint32_t *index = &job->skin->indices[job->skin->first_copy[seam->begin]];
    for (int node = seam->begin; copies > 1 && node < seam->end; node++, index += copies) {
        double value = job->values[index[0]];
        for (int c = 1; job->sum && c < copies; c++)
            value += job->values[index[c]];
        for (int c = 0; c < copies; c++)
            job->values[index[c]] = value;
    }
}

void skin_sum(const struct layout *layout, double *values)
{
    parallel_for(layout->skin->seam_count, skin_sharing(layout->skin), spread_seam,
                 &(struct spreading){layout->skin, values, true});
}

void skin_share(const struct layout *layout, double *values)
{
    parallel_for(layout->skin->seam_count, skin_sharing(layout->skin), spread_seam,
                 &(struct spreading){layout->skin, values, false});
}

double skin_excess(const struct layout *layout, const double *x, const double *y)
{
    const struct skin *skin = layout->skin;
    double excess = 0;
    for (const struct seam *seam = skin->seams; seam < skin->seams + skin->seam_count; seam++) {
        const int copies = seam_copies(skin, seam);
        double sum = 0;
        for (int node = seam->begin; copies > 1 && node < seam->end; node++) {
            const uint32_t index = skin->indices[skin->first_copy[node]];
            sum += y ? x[index] * y[index] : x[index];
        }
        excess += (copies - 1) * sum;
    }
    return excess;
}

void skin_zero_fixed(struct space space, double *values)
{
    const struct skin *skin = space.layout->skin;
    for (int s = 0; space.fixed && s < skin->seam_count; s++) {
        const struct seam *seam = &skin->seams[s];
        if (space.fixed[seam->part])
            for (int c = skin->first_copy[seam->begin]; c < skin->first_copy[seam->end]; c++)
                values[skin->indices[c]] = 0;
    }
}
