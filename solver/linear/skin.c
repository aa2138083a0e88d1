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

/* An operation on the seams that several cells share. */
struct visit {
    const struct skin *skin;
    double (*on_seam)(const struct visit *visit, const uint32_t *indices, int nodes, int copies);
    double *values;
    const double *x, *y;
    double *sums; /* of what on_seam() returns, by region */
};

static void visit_region(const void *context, int region)
{
    const struct visit *visit = context;
    const struct skin *skin = visit->skin;
    double sum = 0;
    for (int colour = 0; colour < skin->colour_count; colour++) {
        const int *limits = &skin->starts[colour * SKIN_REGIONS + region];
        for (int s = limits[0]; s < limits[1]; s++) {
            const struct seam *seam = &skin->seams[skin->sorted[s]];
            const int copies = seam_copies(skin, seam);
            if (copies > 1)
                sum += visit->on_seam(visit, &skin->indices[skin->first_copy[seam->begin]],
                                      seam->end - seam->begin, copies);
        }
    }
    visit->sums[region] = sum;
}

static double visit_seams(const struct layout *layout, struct visit visit)
{
    double sums[SKIN_REGIONS], total = 0;
    if (layout->packing) /* the copies are one */
        return 0;
    visit.skin = layout->skin;
    visit.sums = sums;
    parallel_for(SKIN_REGIONS, layout->grid->sharing, visit_region, &visit);
    for (int region = 0; region < SKIN_REGIONS; region++)
        total += sums[region];
    return total;
}

static double spread(double *values, const uint32_t *indices, int nodes, int copies, int summed)
{
    for (int node = 0; node < nodes; node++, indices += copies) {
        double value = values[indices[0]];
        for (int c = 1; c < summed; c++)
            value += values[indices[c]];
        for (int c = 0; c < copies; c++)
            values[indices[c]] = value;
    }
    return 0;
}

static double sum_copies(const struct visit *visit, const uint32_t *indices, int nodes, int copies)
{
    return spread(visit->values, indices, nodes, copies, copies);
}

static double share_first(const struct visit *visit, const uint32_t *indices, int nodes, int copies)
{
    return spread(visit->values, indices, nodes, copies, 1);
}

static double excess_of(const struct visit *visit, const uint32_t *indices, int nodes, int copies)
{
    double sum = 0;
    for (int node = 0; node < nodes; node++, indices += copies)
        sum += visit->y ? visit->x[*indices] * visit->y[*indices] : visit->x[*indices];
    return (copies - 1) * sum;
}

void skin_sum(const struct layout *layout, double *values)
{
    visit_seams(layout, (struct visit){.on_seam = sum_copies, .values = values});
}

void skin_share(const struct layout *layout, double *values)
{
    visit_seams(layout, (struct visit){.on_seam = share_first, .values = values});
}

double skin_excess(const struct layout *layout, const double *x, const double *y)
{
    return visit_seams(layout, (struct visit){.on_seam = excess_of, .x = x, .y = y});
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

bool skin_copies_agree(const struct layout *layout, const double *values)
{
    const struct skin *skin = layout->skin;
    for (int node = 0; node < skin->node_count; node++) {
        const double first = values[skin->indices[skin->first_copy[node]]];
        for (int copy = skin->first_copy[node] + 1; copy < skin->first_copy[node + 1]; copy++)
            if (values[skin->indices[copy]] < first || values[skin->indices[copy]] > first)
                return false;
    }
    return true;
}
