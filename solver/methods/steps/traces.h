/* The hybrid form of a level whose velocities are fluxes through facets, and whose pressures are
 * constant on cells. Each cell is eliminated by itself (fem/hybrid_cell.h). What remains is a
 * positive definite system E t = r for the pressures on the facets, the traces, which says that
 * what leaves one cell by a facet enters the next. */
#ifndef SOLVER_METHODS_STEPS_TRACES_H
#define SOLVER_METHODS_STEPS_TRACES_H

#include "solver/problems/level.h"

/* A facet is known by its index f in a vector of traces. It has the sides 2 f, out of whose cell
 * its flux counts, and 2 f + 1. On the boundary one of them is missing, and all zero. */
struct traces {
    const struct level *level;
    int dimension;
    const struct layout *layout; /* packed, and with no cells */
    /* Each row has its diagonal, and then for either side the other facets of that cell. */
    const struct stencil *E;

    struct trace_facet {
        uint32_t place : 30; /* its index in a velocity */
        /* Its trace is zero: it is open, or pins the pressure of an enclosed flow. */
        uint32_t held : 1;
        /* The side whose cell conducts less. Its flux has the more correct digits. */
        uint32_t owner : 1;
    } * facets;
    uint32_t *cells; /* by side: the cell's index in a pressure */
    /* By side, beyond an even share. Their round-off leaves only a residual for the next round. */
    float *extra_shares;
    struct vector rises;
    double total_conductance; /* the trace of E */
    /* About how much longer than high the cells are, as the coefficient sees them. The fluxes that
     * traces give are so much less accurate than these. */
    double stretch;
};

/* By index of storage, the index that a layout's node would have if it were packed; or 0. */
enum saddle_status traces_number(struct arena *arena, const struct layout *layout,
                                 uint32_t **numbers);

enum saddle_status traces_create(struct arena *arena, const struct level *level,
                                 struct traces *traces);

/* The traces with the held facets as fixed nodes, for solvers that know nothing of facets. */
enum saddle_status traces_space(struct arena *arena, const struct traces *traces,
                                struct space *space, const struct stencil **E);

/* One more than the last facet. The first is LAYOUT_GUARD. */
static inline size_t traces_end(const struct traces *traces)
{
    return LAYOUT_GUARD + (size_t)traces->layout->node_count;
}

/* The first of the side's entries in E. There are `dimension` of them. */
static inline size_t traces_entries(const struct traces *traces, size_t side)
{
    return (side - 2 * (size_t)LAYOUT_GUARD) * traces->dimension + side / 2 - LAYOUT_GUARD + 1;
}

/* A side's part of E's diagonal. */
static inline double traces_conductance(const struct traces *traces, size_t side)
{
    const double *values = traces->E->rows->values + traces_entries(traces, side);
    return -(values[0] + values[1] + (traces->dimension == 3 ? values[2] : 0));
}

/* y = E t, from the differences of the traces, so that a permeable bed at a high pressure leaks
 * nothing to round-off. Returns t . y. */
double traces_apply(const struct traces *traces, struct vector t, struct vector y);

/* Solves each cell's equations for the residuals, as level_momentum() and level_continuity() give
 * them, with zero traces. That is added to x, unless x has no values, and r becomes what the facets
 * then fail to pass on. Returns about its energy. The former residual may be NONE. `spare` is
 * another vector of traces. */
double traces_load(const struct traces *traces, struct pair residual, struct pair x,
                   struct vector r, struct vector spare);

/* Adds to x the flow and the pressure that these traces cause. */
void traces_add(const struct traces *traces, struct vector t, struct pair x);

#endif
