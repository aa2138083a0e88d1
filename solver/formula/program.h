/* Several formulas compiled into one program that runs over a block of points at a time.
 * A program is read-only once compiled; each thread runs it in a workspace of its own. */
#ifndef SOLVER_FORMULA_PROGRAM_H
#define SOLVER_FORMULA_PROGRAM_H

#include "solver/formula/formula.h"

enum {
    FORMULA_BLOCK = 512, /* points in one run, padding included */
    FORMULA_MAX_OUTPUTS = 24,
};

struct formula_program;
struct formula_workspace;

/* Parallel lines of evenly spaced points: point i of line l is origins[l] + (first + i) step.
 * It is found at l * simd_padded(count) + i in an output, and all of them fit FORMULA_BLOCK.
 * Outputs in the padding are finite where those of the line's own points are. */
struct formula_lines {
    const double (*origins)[3];
    int line_count;
    double step[3];
    int first, count;
};

enum saddle_status formula_compile(struct arena *arena, const struct formula_graph *graph,
                                   const formula *outputs, int output_count,
                                   const struct formula_program **program);

enum saddle_status formula_workspace_create(struct arena *arena,
                                            const struct formula_program *program,
                                            struct formula_workspace **workspace);

/* Both runs return one array per output. These last until the workspace's next run, and outputs
 * that are the same formula are the same array. */
const double *const *formula_run_points(struct formula_workspace *workspace,
                                        const double (*points)[3], int count);

/* Faster, since what does not change along a line is computed once for it. */
const double *const *formula_run_lines(struct formula_workspace *workspace,
                                       const struct formula_lines *lines);

#endif
