#include "solver/methods/steps/trace_solver.h"

#include "solver/solvers/aggregation.h"

static enum saddle_status create(struct arena *arena, struct trace_solver *solver)
{
    const struct traces *traces = solver->traces;
    struct listed_grid top = {.sweeps = 1};
    if (solver->kind == TRACES_BY_VERTICES) {
        TRY(trace_vertices_create(arena, traces, &solver->vertices));
        top.matrix = solver->vertices.matrix;
        top.space = (struct space){top.matrix->to, NULL};
        TRY(vector_create(arena, top.space.layout, 1, &solver->coarse_b));
        TRY(vector_create(arena, top.space.layout, 1, &solver->coarse_x));
    } else {
        TRY(traces_space(arena, traces, &top.space, &top.matrix));
    }
    struct grid_list list = {{top}, 1, .factorize = true};
    if (solver->kind != TRACES_BY_FACTOR)
        TRY(aggregation_coarsen(arena, &list));
    return scalar_solver_create(arena, &list, &solver->inverse);
}

enum saddle_status trace_solver_create(struct arena *arena, const struct traces *traces,
                                       enum trace_solver_kind kind, struct trace_solver *solver)
{
    *solver = (struct trace_solver){traces, .kind = kind};
    const enum saddle_status status = create(arena, solver);
    if (status == SADDLE_SINGULAR)
        return FAIL(
            arena->error, status,
            "On level %d the coefficient's contrast is beyond working precision. Cap it near 1e10.",
            traces->level->grid.level);
    return status;
}

/* Gauss-Seidel as in sparse_sweep.c, but twice as fast, since all rows of E have one length. */
struct relaxation {
    const struct traces *traces;
    const double *r;
    double *z;
    bool backward;
    const uint32_t *block_starts; /* of the stage at hand */
};

SIMD_INLINE void relax_rows(struct relaxation job, int width, const uint32_t *limits)
{
    const struct sparse_rows *E = job.traces->E->rows;
    const struct trace_facet *facets = job.traces->facets;
    const uint32_t *order = E->sweep_order, *all_columns = E->columns;
    const double *all_values = E->values;
    for (size_t done = 0, begin = limits[0], end = limits[1]; done < end - begin; done++) {
        const size_t facet = order[job.backward ? end - 1 - done : begin + done];
        const uint32_t *columns = all_columns + (facet - LAYOUT_GUARD) * width;
        const double *values = all_values + (facet - LAYOUT_GUARD) * width;
        double rest = job.r[facet];
        FOR_UNROLLED (int m = 1; m < width; m++)
            rest -= values[m] * job.z[columns[m]];
        job.z[facet] = facets[facet].held ? 0 : rest / values[0];
    }
}

static void relax_block(const void *context, int block)
{
    const struct relaxation *job = context;
    if (job->traces->dimension == 2)
        relax_rows(*job, 5, job->block_starts + block);
    else
        relax_rows(*job, 7, job->block_starts + block);
}

static void relax(struct relaxation job)
{
    const struct sparse_rows *E = job.traces->E->rows;
    for (int done = 0; done < SWEEP_STAGES; done++) {
        const ptrdiff_t stage = job.backward ? SWEEP_STAGES - 1 - done : done;
        job.block_starts = E->block_starts + stage * E->block_count;
        parallel_for_directed(E->block_count,
                              sweep_stage_sharing(job.block_starts, E->block_count, stage),
                              job.backward, relax_block, &job);
    }
}

void trace_solver_apply(const struct trace_solver *solver, struct vector r, struct vector z)
{
    const struct traces *traces = solver->traces;
    if (solver->kind != TRACES_BY_VERTICES) {
        r.layout = z.layout = solver->inverse->space.layout;
        scalar_solver_cycle(solver->inverse, 1, r, z);
        return;
    }
    vector_zero(z);
    relax((struct relaxation){traces, r.values, z.values, .backward = false});
    trace_vertices_restrict(traces, &solver->vertices, r, z, solver->coarse_b, solver->coarse_x);
    scalar_solver_cycle(solver->inverse, 1, solver->coarse_b, solver->coarse_x);
    trace_vertices_prolong(traces, &solver->vertices, solver->coarse_x, z);
    relax((struct relaxation){traces, r.values, z.values, .backward = true});
}
