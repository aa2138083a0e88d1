/* Times each kernel on one level, beside the memory bandwidth measured in the same run.
 *
 *     kernels 2d|3d LEVEL THREADS
 *
 * A kernel's traffic counts each vector that it reads or writes once, at 8 bytes an unknown; the
 * bandwidth is that of y += a x counted the same way. Prints one JSON line per kernel. */
#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "solver/base/timer.h"
#include "solver/job/job.h"
#include "solver/lattice/apply.h"
#include "solver/lattice/sweep.h"
#include "solver/problems/data.h"

enum { STREAM_DOUBLES = 1 << 26, LEAST_RUNS = 4 };

struct bench {
    struct level *level;
    struct pair x, y, coarse;
    double *stream;
};

static void stream(const struct bench *bench)
{
    const struct kernels *kernels = bench->x.u.layout->kernels;
#pragma omp parallel for schedule(static)
    for (size_t i = 0; i < STREAM_DOUBLES; i += 4096)
        kernels->combine(4096, bench->stream + i, 0.5, bench->stream + STREAM_DOUBLES + i, 1,
                         bench->stream + i);
}

static void apply(const struct bench *bench)
{
    level_momentum(bench->level, bench->y.u, bench->x.u, NONE, bench->y.u);
}

static void divergence(const struct bench *bench)
{
    level_continuity(bench->level, NONE, bench->x.u, NONE, bench->y.p);
}

static void smooth(const struct bench *bench)
{
    const struct level *level = bench->level;
    for (int c = 0; c < bench->x.u.components; c++)
        sweep(level->velocity[c], level->A[c], SWEEP_FORWARD, 1, vector_component(bench->x.u, c),
              vector_component(bench->y.u, c));
}

static void prolong(const struct bench *bench)
{
    level_prolong(bench->level, (struct pair){bench->coarse.u, NONE}, bench->y);
}

static void restrict_to_coarse(const struct bench *bench)
{
    for (int c = 0; c < bench->x.u.components; c++)
        transfer_restrict(bench->level->velocity_transfer, NULL, vector_values(bench->x.u, c),
                          vector_values(bench->coarse.u, c));
}

static void loads(const struct bench *bench)
{
    const struct problem *problem = bench->level->problem;
    functional_add_load(bench->level->arena, &problem->loads, problem->singular,
                        (struct omissions){0}, (struct vector[]){bench->y.u, bench->y.p});
}

static void errors(const struct bench *bench)
{
    double error_u, error_p;
    data_errors(bench->level, bench->x, &error_u, &error_p);
}

static double best_seconds(void (*kernel)(const struct bench *), const struct bench *bench)
{
    double best = INFINITY;
    const double end = timer_now() + 0.2;
    for (int run = 0; run < LEAST_RUNS || timer_now() < end; run++) {
        const double start = timer_now();
        kernel(bench);
        best = fmin(best, timer_now() - start);
    }
    return best;
}

static void report(const struct bench *bench)
{
    const int dimension = bench->x.u.components;
    const double u = dimension * (double)bench->x.u.layout->node_count,
                 p = (double)bench->x.p.layout->node_count;
    const double coarse = u / (1 << dimension);
    const struct {
        const char *name;
        void (*run)(const struct bench *);
        double unknowns, doubles_moved;
    } kernels[] = {
        {"apply", apply, u, 3 * u},
        {"divergence", divergence, u, u + p},
        {"smooth", smooth, u, 3 * u},
        {"prolong", prolong, u, 2 * u + coarse},
        {"restrict", restrict_to_coarse, u, u + coarse},
        {"loads", loads, u + p, 2 * (u + p)},
        {"errors", errors, u + p, u + p},
    };
    const double bandwidth = 3.0 * STREAM_DOUBLES * sizeof(double) / best_seconds(stream, bench);
    for (int k = 0; k < COUNT_OF(kernels); k++) {
        const double seconds = best_seconds(kernels[k].run, bench);
        printf("{\"kernel\": \"%s\", \"ns_per_unknown\": %.4f, \"share\": %.3f, "
               "\"bandwidth_gb_s\": %.1f}\n",
               kernels[k].name, 1e9 * seconds / kernels[k].unknowns,
               kernels[k].doubles_moved * sizeof(double) / seconds / bandwidth, bandwidth / 1e9);
    }
}

static enum saddle_status run(struct arena *arena, struct job *job)
{
    const struct mesh *mesh;
    const struct problem *problem;
    struct bench bench;
    TRY(job_prepare(arena, job, &mesh));
    TRY(problem_create(arena, job, mesh, &problem));
    TRY(level_create(arena, problem, &job->domain, &bench.level));
    while (bench.level->grid.level < job->last_level)
        TRY(level_refine(bench.level, &bench.level));
    TRY(level_couple(bench.level));
    TRY(level_pair_create(arena, bench.level, &bench.x));
    TRY(level_pair_create(arena, bench.level, &bench.y));
    TRY(level_pair_create(arena, bench.level->coarser, &bench.coarse));
    TRY(ALLOCATE(arena, bench.stream, 2 * (size_t)STREAM_DOUBLES));
    /* Pages that were never written are all one page of zeros, which stays in the cache. */
    memset(bench.stream, 0, 2 * sizeof(double) * STREAM_DOUBLES);
    vector_shift(bench.x.u, 1, 0);
    vector_shift(bench.x.p, 1, 0);
    vector_shift(bench.coarse.u, 1, 0);
    report(&bench);
    return SADDLE_OK;
}

int main(int argc, char **argv)
{
    if (argc != 4) {
        fprintf(stderr, "usage: %s 2d|3d LEVEL THREADS\n", argv[0]);
        return 2;
    }
    struct job job = job_default();
    job.domain.type = strcmp(argv[1], "3d") == 0 ? SADDLE_UNIT_CUBE : SADDLE_UNIT_SQUARE;
    job.first_level = job.last_level = (int)strtol(argv[2], NULL, 10);
    omp_set_num_threads((int)strtol(argv[3], NULL, 10));
    struct saddle_error error;
    struct arena arena = {.error = &error};
    const enum saddle_status status = run(&arena, &job);
    if (status != SADDLE_OK)
        fprintf(stderr, "%s\n", error.message);
    arena_release(&arena);
    return status != SADDLE_OK;
}
