#include "solver/methods/steps/traces.h"

#include <math.h>

#include "solver/fem/hybrid_cell.h"
#include "solver/lattice/interface.h"
#include "solver/lattice/packing.h"

/* A coupling this much smaller than its diagonal is the round-off of a right angle's zero. */
static const double negligible = 1e-14;

static void mark_node(void *numbers, struct node node, size_t index)
{
    (void)node;
    ((uint32_t *)numbers)[index] = 1;
}

enum saddle_status traces_number(struct arena *arena, const struct layout *layout,
                                 uint32_t **numbers)
{
    const struct interface *interface = layout->interface;
    TRY(ALLOCATE(arena, *numbers, layout->size));
    uint32_t *number = *numbers, next = LAYOUT_GUARD;
    layout_for_nodes(layout, mark_node, number);
    for (int node = 0; node < interface->node_count; node++)
        for (int copy = interface->first_copy[node + 1]; copy-- > interface->first_copy[node];)
            number[interface->indices[copy]] = copy == interface->first_copy[node];
    for (size_t index = 0; index < layout->size; index++)
        if (number[index])
            number[index] = next++;
    for (int node = 0; node < interface->node_count; node++)
        for (int copy = interface->first_copy[node]; copy < interface->first_copy[node + 1]; copy++)
            number[interface->indices[copy]] =
                number[interface->indices[interface->first_copy[node]]];
    return SADDLE_OK;
}

struct elimination {
    const struct traces *traces;
    const uint32_t *numbers;
};

static void eliminate_cell(const void *context, const struct cell_matrix *A)
{
    const struct elimination *elimination = context;
    const struct traces *traces = elimination->traces;
    const struct sparse_rows *E = traces->E->rows;
    const struct layout *fluxes = traces->level->velocity[0].layout, *cells = traces->rises.layout;
    const size_t index = layout_index(cells, layout_local(cells, A->cell, A->shape, A->anchor, 0));
    struct hybrid_cell cell;
    uint32_t facets[MAX_CELL_FACETS];
    hybrid_cell_eliminate(A, &cell);
    traces->rises.values[index] = cell.rise;
    for (int l = 0; l <= A->dimension; l++) {
        const struct node node = layout_local(fluxes, A->cell, A->shape, A->anchor, l);
        facets[l] = elimination->numbers[layout_index(fluxes, node)];
    }
    for (int l = 0; l <= A->dimension; l++) {
        const size_t side = 2 * (size_t)facets[l] + cell.inward[l];
        traces->cells[side] = (uint32_t)index;
        traces->extra_shares[side] = (float)(cell.shares[l] - 1.0 / (A->dimension + 1));
        size_t entry = traces_entries(traces, side);
        for (int m = 0; m <= A->dimension; m++) {
            if (m == l)
                continue;
            const double least = cell.E[l][l] < cell.E[m][m] ? cell.E[l][l] : cell.E[m][m];
            E->columns[entry] = facets[m];
            E->values[entry++] = fabs(cell.E[l][m]) > negligible * least ? cell.E[l][m] : 0;
        }
    }
}

/* Sets the rows' starts and diagonals, and the facets' owners. Returns the diagonals' sum. */
static double finish_rows(const void *context, size_t begin, size_t end)
{
    const struct traces *traces = context;
    const struct sparse_rows *E = traces->E->rows;
    double total = 0;
    for (size_t facet = begin; facet < end; facet++) {
        const size_t start = traces_entries(traces, 2 * facet) - 1;
        const uint32_t *cells = &traces->cells[2 * facet];
        const double first = traces_conductance(traces, 2 * facet),
                     second = traces_conductance(traces, 2 * facet + 1);
        E->starts[facet] = (uint32_t)start;
        E->values[start] = first + second;
        for (size_t entry = start; entry <= start + 2 * (size_t)traces->dimension; entry++)
            if (E->columns[entry] == 0) /* the diagonal, and a missing side */
                E->columns[entry] = (uint32_t)facet;
        traces->facets[facet].owner = !cells[0] || (cells[1] && second < first);
        total += first + second;
    }
    return total;
}

/* A cell's rise grows with its greatest resistance, and its E with its greatest conductance. */
static double add_squared_stretches(const void *context, size_t begin, size_t end)
{
    const struct traces *traces = context;
    double sum = 0;
    for (size_t side = 2 * begin; side < 2 * end; side++)
        sum += 4 * traces->rises.values[traces->cells[side]] * traces_conductance(traces, side);
    return sum;
}

/* The facet that conducts best holds the most of an enclosed domain. */
static size_t best_facet(const struct traces *traces)
{
    const struct sparse_rows *E = traces->E->rows;
    size_t best = LAYOUT_GUARD;
    for (size_t facet = best; facet < traces_end(traces); facet++)
        if (E->values[E->starts[facet]] > E->values[E->starts[best]])
            best = facet;
    return best;
}

static enum saddle_status fill(struct arena *scratch, struct traces *traces)
{
    const struct problem *problem = traces->level->problem;
    const struct layout *fluxes = traces->level->velocity[0].layout;
    const struct interface *interface = fluxes->interface;
    uint32_t *numbers;
    TRY(traces_number(scratch, fluxes, &numbers));
    TRY(form_visit(scratch, problem->A[0], fluxes, eliminate_cell,
                   &(struct elimination){traces, numbers}));
    traces->total_conductance = rows_sum_blocks(traces->layout, finish_rows, traces);
    traces->stretch = sqrt(rows_sum_blocks(traces->layout, add_squared_stretches, traces) /
                           (double)traces->rises.layout->node_count);
    for (size_t index = 0; index < fluxes->size; index++)
        traces->facets[numbers[index]].place = (uint32_t)index;
    for (const struct seam *seam = interface->seams;
         seam < interface->seams + interface->seam_count; seam++)
        for (int node = seam->begin; node < seam->end; node++) {
            const uint32_t index = interface->indices[interface->first_copy[node]];
            traces->facets[numbers[index]].place = index;
            traces->facets[numbers[index]].held = problem->open[seam->part];
        }
    if (problem->enclosed)
        traces->facets[best_facet(traces)].held = true;
    return SADDLE_OK;
}

static enum saddle_status create_matrix(struct arena *arena, struct traces *traces)
{
    const struct layout *layout = traces->layout;
    const size_t entries = (size_t)layout->node_count * (2 * traces->dimension + 1);
    struct stencil *E;
    if (entries > UINT32_MAX || traces->level->velocity[0].layout->size >> 30)
        return FAIL(arena->error, SADDLE_OUT_OF_MEMORY,
                    "Level %d has too many matrix entries to store. Lower levels.last.",
                    layout->grid->level);
    TRY(ALLOCATE(arena, E, 1));
    TRY(ALLOCATE(arena, E->rows, 1));
    E->to = E->from = layout;
    E->rows->count = layout->size;
    traces->E = E;
    TRY(ALLOCATE(arena, E->rows->starts, layout->size + 1));
    for (size_t row = traces_end(traces); row <= layout->size; row++)
        E->rows->starts[row] = (uint32_t)entries;
    TRY(ALLOCATE(arena, E->rows->columns, entries));
    return ALLOCATE(arena, E->rows->values, entries);
}

enum saddle_status traces_create(struct arena *arena, const struct level *level,
                                 struct traces *traces)
{
    *traces = (struct traces){level, .dimension = level->grid.mesh->dimension};
    const struct layout *fluxes = level->velocity[0].layout;
    TRY(layout_create_algebraic(arena, fluxes, (uint32_t)fluxes->node_count, &traces->layout));
    TRY(create_matrix(arena, traces));
    TRY(ALLOCATE(arena, traces->facets, traces_end(traces)));
    TRY(ALLOCATE(arena, traces->cells, 2 * traces_end(traces)));
    TRY(ALLOCATE(arena, traces->extra_shares, 2 * traces_end(traces)));
    TRY(level_pressure_create(arena, level, &traces->rises));
    struct arena scratch = arena_sibling(arena);
    const enum saddle_status status = fill(&scratch, traces);
    arena_release(&scratch);
    TRY(status);
    return sparse_rows_order_sweep(arena, traces->layout->node_count, traces->E->rows);
}

enum saddle_status traces_space(struct arena *arena, const struct traces *traces,
                                struct space *space, const struct stencil **E)
{
    static const bool one_fixed_part[] = {true};
    struct view {
        struct layout layout;
        struct packing packing;
        struct stencil E;
    } * view;
    TRY(ALLOCATE(arena, view, 1));
    *view = (struct view){*traces->layout, .E = *traces->E};
    view->layout.packing = &view->packing;
    view->E.to = view->E.from = &view->layout;
    TRY(ALLOCATE(arena, view->packing.nodes, traces->layout->size));
    for (size_t facet = LAYOUT_GUARD; facet < traces_end(traces); facet++)
        view->packing.nodes[facet].boundary_part = traces->facets[facet].held ? 0 : -1;
    *space = (struct space){&view->layout, one_fixed_part};
    *E = &view->E;
    return SADDLE_OK;
}

struct application {
    const struct traces *traces;
    const double *t;
    double *y;
};

SIMD_INLINE double apply_rows(struct application job, int width, size_t begin, size_t end)
{
    const struct sparse_rows *E = job.traces->E->rows;
    const struct trace_facet *facets = job.traces->facets;
    const uint32_t *columns = E->columns + E->starts[begin];
    const double *values = E->values + E->starts[begin];
    double energy = 0;
    for (size_t facet = begin; facet < end; facet++, columns += width, values += width) {
        double outflow = 0;
        FOR_UNROLLED (int m = 1; m < width; m++)
            outflow += values[m] * (job.t[columns[m]] - job.t[facet]);
        job.y[facet] = facets[facet].held ? 0 : outflow;
        energy += job.t[facet] * outflow;
    }
    return energy;
}

static double apply_block(const void *context, size_t begin, size_t end)
{
    const struct application *job = context;
    return job->traces->dimension == 2 ? apply_rows(*job, 5, begin, end)
                                       : apply_rows(*job, 7, begin, end);
}

double traces_apply(const struct traces *traces, struct vector t, struct vector y)
{
    return rows_sum_blocks(t.layout, apply_block,
                           &(struct application){traces, t.values, y.values});
}

/* What the cells do under sources and traces. */
struct response {
    struct traces traces;
    const double *t;
    struct pair x;
    /* For a load, whose `t` only each facet's owner sees; else NULL. */
    const double *sources;
    double *r;
};

static inline double trace_at(const struct response *response, size_t side)
{
    const bool seen = !response->r || response->traces.facets[side / 2].owner == side % 2;
    return seen ? response->t[side / 2] : 0;
}

/* Returns the side's outward flux. A cell's first side also adds its pressure. */
SIMD_INLINE double respond_at(const struct response *response, int dimension, size_t side,
                              double *energy)
{
    const double even_share = 1.0 / (dimension + 1);
    const struct traces *traces = &response->traces;
    const uint32_t cell = traces->cells[side];
    if (!cell)
        return 0;
    const uint32_t *others = traces->E->rows->columns + traces_entries(traces, side);
    const double *couplings = traces->E->rows->values + traces_entries(traces, side);
    const double source = response->r ? response->sources[cell] : 0, own = trace_at(response, side);
    const double rise = traces->rises.values[cell] * source;
    double flux = (even_share + traces->extra_shares[side]) * source, pressure = rise;
    bool first = true;
    FOR_UNROLLED (int m = 0; m < dimension; m++) {
        const size_t other = 2 * (size_t)others[m] + (traces->cells[2 * (size_t)others[m]] != cell);
        const double above = trace_at(response, other) - own;
        flux -= couplings[m] * above;
        pressure += (even_share + traces->extra_shares[other]) * above;
        *energy -= couplings[m] * above * above / 2;
        first &= side < other;
    }
    if (first && response->x.p.values)
        response->x.p.values[cell] += own + pressure;
    *energy += first ? rise * source : 0;
    return flux;
}

SIMD_INLINE double respond_in_rows(struct response response, int dimension, size_t begin,
                                   size_t end)
{
    const struct traces *traces = &response.traces;
    double energy = 0;
    for (size_t facet = begin; facet < end; facet++) {
        const double out = respond_at(&response, dimension, 2 * facet, &energy),
                     in = -respond_at(&response, dimension, 2 * facet + 1, &energy);
        const bool held = traces->facets[facet].held;
        const bool inside = traces->cells[2 * facet] && traces->cells[2 * facet + 1];
        if (response.r)
            response.r[facet] = held ? 0 : out - in;
        /* A given flux stays as it is. */
        if (response.x.u.values && (inside || (held && !traces->level->problem->enclosed)))
            response.x.u.values[traces->facets[facet].place] +=
                traces->facets[facet].owner ? in : out;
    }
    return energy;
}

static double respond_in_block(const void *context, size_t begin, size_t end)
{
    const struct response *response = context;
    return response->traces.dimension == 2 ? respond_in_rows(*response, 2, begin, end)
                                           : respond_in_rows(*response, 3, begin, end);
}

static double respond(struct response response)
{
    const double energy = rows_sum_blocks(response.traces.layout, respond_in_block, &response);
    if (response.x.u.values)
        interface_share(response.x.u.layout, response.x.u.values);
    return energy;
}

double traces_load(const struct traces *traces, struct pair residual, struct pair x,
                   struct vector r, struct vector spare)
{
    /* A residual of the momentum acts as a step in the pressure, on the owner's side. */
    for (size_t facet = LAYOUT_GUARD; facet < traces_end(traces); facet++) {
        const struct trace_facet own = traces->facets[facet];
        spare.values[facet] =
            residual.u.values ? (own.owner ? 1 : -1) * residual.u.values[own.place] : 0;
    }
    return respond((struct response){*traces, spare.values, x, residual.p.values, r.values});
}

void traces_add(const struct traces *traces, struct vector t, struct pair x)
{
    respond((struct response){*traces, t.values, .x = x});
}
