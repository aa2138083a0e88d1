#include "solver/lattice/interface.h"

#include <math.h>

struct node interface_node(const struct layout *layout, int copy)
{
    const struct interface_copy *place = &layout->interface->copies[copy];
    const int line = place->line - layout->grid->line_origin, stride = layout->grid->line_stride;
    return (struct node){place->cell, place->class, {place->i, line % stride, line / stride}};
}

static int seam_copies(const struct interface *interface, const struct seam *seam)
{
    return interface->first_copy[seam->begin + 1] - interface->first_copy[seam->begin];
}

/* An operation on the seams that several cells share. */
struct visit {
    const struct interface *interface;
    double (*on_seam)(const struct visit *visit, const uint32_t *indices, int nodes, int copies);
    double *values;
    const double *x, *y;
    double *sums; /* of what on_seam() returns, by region */
};

static void visit_region(const void *context, int region)
{
    const struct visit *visit = context;
    const struct interface *interface = visit->interface;
    double sum = 0;
    for (int colour = 0; colour < interface->colour_count; colour++) {
        const int *limits = &interface->starts[colour * INTERFACE_REGIONS + region];
        for (int s = limits[0]; s < limits[1]; s++) {
            const struct seam *seam = &interface->seams[interface->sorted[s]];
            const int copies = seam_copies(interface, seam);
            if (copies > 1)
                sum +=
                    visit->on_seam(visit, &interface->indices[interface->first_copy[seam->begin]],
                                   seam->end - seam->begin, copies);
        }
    }
    visit->sums[region] = sum;
}

static double visit_seams(const struct layout *layout, struct visit visit)
{
    double sums[INTERFACE_REGIONS], total = 0;
    if (layout->packing) /* the copies are one */
        return 0;
    visit.interface = layout->interface;
    visit.sums = sums;
    parallel_for(INTERFACE_REGIONS, layout->grid->sharing, visit_region, &visit);
    for (int region = 0; region < INTERFACE_REGIONS; region++)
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

void interface_sum(const struct layout *layout, double *values)
{
    visit_seams(layout, (struct visit){.on_seam = sum_copies, .values = values});
}

void interface_share(const struct layout *layout, double *values)
{
    visit_seams(layout, (struct visit){.on_seam = share_first, .values = values});
}

double interface_excess(const struct layout *layout, const double *x, const double *y)
{
    return visit_seams(layout, (struct visit){.on_seam = excess_of, .x = x, .y = y});
}

void interface_zero_fixed(struct space space, double *values)
{
    const struct interface *interface = space.layout->interface;
    for (int s = 0; space.fixed && s < interface->seam_count; s++) {
        const struct seam *seam = &interface->seams[s];
        if (space.fixed[seam->part])
            for (int c = interface->first_copy[seam->begin]; c < interface->first_copy[seam->end];
                 c++)
                values[interface->indices[c]] = 0;
    }
}

bool interface_copies_agree(const struct layout *layout, const double *values)
{
    const struct interface *interface = layout->interface;
    double largest = 0;
    for (size_t i = 0; i < layout->size; i++)
        largest = fabs(values[i]) > largest ? fabs(values[i]) : largest;
    for (int node = 0; node < interface->node_count; node++) {
        const double first = values[interface->indices[interface->first_copy[node]]];
        for (int copy = interface->first_copy[node] + 1; copy < interface->first_copy[node + 1];
             copy++)
            if (fabs(values[interface->indices[copy]] - first) > 1e-6 * largest)
                return false;
    }
    return true;
}
