#include "solver/problems/throughflow.h"

#include <math.h>

#include "solver/lattice/apply.h"
#include "solver/lattice/interface.h"
#include "solver/lattice/sweep.h"

/* This overwrites x. */
static double sum_of_magnitudes(struct vector x)
{
    for (size_t i = 0; i < x.layout->size; i++)
        x.values[i] = fabs(x.values[i]);
    return vector_sum(x);
}

static double largest_magnitude(struct vector x)
{
    double largest = 0;
    for (size_t i = 0; i < x.layout->size; i++)
        largest = fabs(x.values[i]) > largest ? fabs(x.values[i]) : largest;
    return largest;
}

struct node_flow {
    double flux, squared_speed, squared_area;
};

/* B^T 1 is zero inside, and on the boundary each node's share of the inward normal. */
static enum saddle_status add_boundary(struct arena *arena, const struct level *level,
                                       struct vector u, struct vector ones,
                                       struct throughflow *flow)
{
    const struct interface *interface = u.layout->interface;
    struct node_flow *nodes;
    struct vector normal;
    TRY(ALLOCATE(arena, nodes, interface->node_count));
    TRY(vector_create(arena, u.layout, 1, &normal));
    for (int c = 0; c < u.components; c++) {
        apply_products((struct space){u.layout, NULL},
                       &(struct product){1, level->Bt[c][0], ones.values}, 1, normal.values);
        for (int node = 0; node < interface->node_count; node++) {
            const uint32_t index = interface->indices[interface->first_copy[node]];
            const double speed = vector_values(u, c)[index], area = normal.values[index];
            nodes[node].flux += speed * area;
            nodes[node].squared_speed += speed * speed;
            nodes[node].squared_area += area * area;
        }
    }
    for (int node = 0; node < interface->node_count; node++) {
        flow->passing += fabs(nodes[node].flux) / 2;
        flow->sliding += sqrt(nodes[node].squared_speed) * sqrt(nodes[node].squared_area);
    }
    return SADDLE_OK;
}

enum saddle_status throughflow_measure(const struct level *level, struct vector G, struct pair x,
                                       struct vector spare, struct throughflow *flow)
{
    *flow = (struct throughflow){0};
    level_continuity(level, G, x.u, NONE, spare);
    flow->net_loss = fabs(vector_sum(spare));
    flow->lost = level->problem->balances_cells ? sum_of_magnitudes(spare) : flow->net_loss;
    /* Stabilization adds to G what is no source, and sums to zero. */
    vector_copy(spare, G);
    flow->passing = (level->C ? fabs(vector_sum(spare)) : sum_of_magnitudes(spare)) / 2;
    vector_shift(spare, 1, 0);
    struct arena scratch = arena_sibling(level->arena);
    const enum saddle_status status = add_boundary(&scratch, level, x.u, spare, flow);
    arena_release(&scratch);
    if (level->problem->balances_cells)
        flow->passing = fmax(flow->passing, largest_magnitude(x.u));
    return status;
}

double throughflow_noise(const struct level *level, struct vector p, double offset,
                         struct vector ones, struct vector conductances)
{
    const double pressure = offset + sqrt(vector_dot(p, p) / (double)p.layout->node_count);
    vector_shift(ones, 1, 0);
    vector_zero(conductances);
    sweep((struct space){ones.layout, NULL}, level->A[0], SWEEP_DIAGONAL, 1, ones, conductances);
    return 1e-14 * pressure * sqrt(vector_sum(conductances));
}
