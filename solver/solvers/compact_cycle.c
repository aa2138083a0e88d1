#include "solver/solvers/compact_cycle.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { MOST_RUNS = 64, LEAST_RUN = 2048 };

/* Work on runs of a grid's places. */
struct pass {
    const struct compact_grid *grid;
    void (*work)(const struct pass *pass, uint32_t begin, uint32_t end, int run);
    struct vector outer; /* in double precision, on the original grid */
    double scale;
    double *largest;              /* by run */
    const uint32_t *block_starts; /* of a sweep's stage; else the runs are even */
    int runs;
    bool backward;
};

static void work_on_run(const void *context, int run)
{
    const struct pass *pass = context;
    const uint64_t count = pass->grid->count;
    if (pass->block_starts)
        pass->work(pass, pass->block_starts[run], pass->block_starts[run + 1], run);
    else
        pass->work(pass, (uint32_t)(count * run / pass->runs),
                   (uint32_t)(count * (run + 1) / pass->runs), run);
}

static void for_places(struct pass pass)
{
    const uint32_t runs = 1 + pass.grid->count / LEAST_RUN;
    pass.runs = runs < MOST_RUNS ? (int)runs : MOST_RUNS;
    parallel_for(pass.runs, SHARED, work_on_run, &pass);
}

static void relax(const struct pass *pass, uint32_t begin, uint32_t end, int run)
{
    (void)run;
    pass->grid->kernels->relax(&pass->grid->system, begin, end, pass->backward);
}

static void smooth(const struct compact_grid *grid, bool backward)
{
    const int blocks = grid->original->matrix->rows->block_count;
    for (int done = 0; done < SWEEP_STAGES * grid->original->sweeps; done++) {
        const ptrdiff_t stage =
            backward ? SWEEP_STAGES - 1 - done % SWEEP_STAGES : done % SWEEP_STAGES;
        const uint32_t *starts = grid->block_starts + stage * blocks;
        parallel_for_directed(
            blocks, sweep_stage_sharing(starts, blocks, stage), backward, work_on_run,
            &(struct pass){grid, relax, .block_starts = starts, .backward = backward});
    }
}

static void find_residual(const struct pass *pass, uint32_t begin, uint32_t end, int run)
{
    (void)run;
    pass->grid->kernels->find_residual(&pass->grid->system, begin, end);
}

/* This pass is over the coarser grid's places. */
static void restrict_residual(const struct pass *pass, uint32_t begin, uint32_t end, int run)
{
    (void)run;
    const struct compact_grid *finer = pass->grid->finer, *grid = pass->grid;
    grid->kernels->multiply(finer->restriction, finer->system.residual, grid->system.b, false,
                            begin, end);
    memset(grid->system.x + begin, 0, (end - begin) * sizeof(quad));
}

static void prolong(const struct pass *pass, uint32_t begin, uint32_t end, int run)
{
    (void)run;
    const struct compact_grid *grid = pass->grid;
    grid->kernels->multiply(grid->prolongation, grid->coarser->system.x, grid->system.x, true,
                            begin, end);
}

static void find_largest(const struct pass *pass, uint32_t begin, uint32_t end, int run)
{
    double largest = 0;
    for (int c = 0; c < pass->outer.components; c++) {
        const double *values = vector_values(pass->outer, c);
        for (uint32_t place = begin; place < end; place++) {
            const double size = fabs(values[pass->grid->nodes[place]]);
            largest = size > largest ? size : largest;
        }
    }
    pass->largest[run] = largest;
}

static void take_load(const struct pass *pass, uint32_t begin, uint32_t end, int run)
{
    (void)run;
    const struct compact_grid *grid = pass->grid;
    const struct vector b = pass->outer;
    const double *first = b.values, *second = vector_values(b, b.components > 1),
                 *third = vector_values(b, b.components - 1), scale = pass->scale;
    for (uint32_t place = begin; place < end; place++) {
        const size_t node = grid->nodes[place];
        const quad load = {(float)(scale * first[node]), (float)(scale * second[node]),
                           (float)(scale * third[node])};
        grid->system.b[place] = load / grid->system.diagonal[place];
        grid->system.x[place] = (quad){0};
    }
}

static void give_solution(const struct pass *pass, uint32_t begin, uint32_t end, int run)
{
    (void)run;
    const struct compact_grid *grid = pass->grid;
    for (int c = 0; c < pass->outer.components; c++) {
        double *x = vector_values(pass->outer, c);
        const double scale = pass->scale;
        for (uint32_t place = begin; place < end; place++)
            x[grid->nodes[place]] = scale * grid->system.x[place][c];
    }
}

/* The factor stays in double precision, with the original's vectors. */
static void solve_exactly(const struct compact_grid *grid)
{
    const struct vector b = grid->finer->original->coarse_b, x = grid->finer->original->coarse_x;
    for (int c = 0; c < b.components; c++)
        for (uint32_t place = 0; place < grid->count; place++)
            vector_values(b, c)[grid->nodes[place]] =
                (double)grid->system.b[place][c] * grid->system.diagonal[place];
    scalar_solver_cycle(grid->original, grid->unit, b, x);
    for (int c = 0; c < x.components; c++)
        for (uint32_t place = 0; place < grid->count; place++)
            grid->system.x[place][c] = (float)vector_values(x, c)[grid->nodes[place]];
}

static void improve(const struct compact_grid *grid)
{
    if (grid->original->factor) {
        solve_exactly(grid);
        return;
    }
    smooth(grid, false);
    if (grid->coarser) {
        for_places((struct pass){grid, .work = find_residual});
        for_places((struct pass){grid->coarser, .work = restrict_residual});
        improve(grid->coarser);
        if (grid->original->visits_twice && !grid->coarser->original->factor)
            improve(grid->coarser);
        for_places((struct pass){grid, .work = prolong});
    }
    smooth(grid, true);
}

/* The load is scaled to a size of 1, whatever its units are. */
void compact_cycle(const struct compact_grid *grid, double scale, struct vector b, struct vector x)
{
    double by_run[MOST_RUNS] = {0}, largest = DBL_MIN;
    for_places((struct pass){grid, find_largest, b, .largest = by_run});
    for (int run = 0; run < MOST_RUNS; run++)
        largest = fmax(largest, by_run[run]);
    for_places((struct pass){grid, take_load, b, .scale = 1 / largest});
    improve(grid);
    for (uint32_t node = 0; node < grid->fixed_count; node++)
        for (int c = 0; c < x.components; c++)
            vector_values(x, c)[grid->nodes[grid->original->space.layout->size - 1 - node]] = 0;
    for_places((struct pass){grid, give_solution, x, .scale = scale * largest / grid->unit});
}
