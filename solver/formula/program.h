/* Several formulas compiled into one program that runs over a block of points at a time.
 * A program is read-only once compiled; each thread runs it in a workspace of its own. */
#ifndef SOLVER_FORMULA_PROGRAM_H
#define SOLVER_FORMULA_PROGRAM_H

#include "solver/base/simd.h"
#include "solver/formula/formula.h"

enum {
    FORMULA_BLOCK =
        704, /* points in one run: a group at each point of the longest rule in six tetrahedra */
    FORMULA_MAX_LINES = FORMULA_BLOCK / SIMD_PAD,
    FORMULA_MAX_OUTPUTS = 24,
};

struct formula_program;
struct formula_workspace;

/* Parallel lines of evenly spaced points: point i of line l is origin l + shift + i step. */
struct formula_lines {
    double origins[3][FORMULA_MAX_LINES]; /* by axis */
    int line_count;
    double shift[3], step[3];
    int count; /* of points in each, up to FORMULA_BLOCK */
};

enum saddle_status formula_compile(struct arena *arena, const struct formula_graph *graph,
                                   const formula *outputs, int output_count,
                                   const struct formula_program **program);

enum saddle_status formula_workspace_create(struct arena *arena,
                                            const struct formula_program *program,
                                            struct formula_workspace **workspace);

/* Whether it is another one in each zone. Then it gives NaN until a cell is entered. */
bool formula_is_zoned(const struct formula_program *program);

/* Of a zoned program: its outputs in a coarse cell, or NULL if they vary there. */
const double *formula_constants_in(const struct formula_program *program, int cell);

/* Says in which coarse cell the points of the next runs lie. */
void formula_enter_cell(struct formula_workspace *workspace, int cell);

/* Both runs return one array per output. These last until the workspace's next run, and outputs
 * that are the same formula are the same array. */
const double *const *formula_run_points(struct formula_workspace *workspace,
                                        const double (*points)[3], int count);

/* Enters a cell, and runs there. */
const double *const *formula_run_in_cell(struct formula_workspace *workspace, int cell,
                                         const double (*points)[3], int count);

/* The same where point i lies in cells[i % cell_count]. */
const double *const *formula_run_in_cells(struct formula_workspace *workspace, const int *cells,
                                          int cell_count, const double (*points)[3], int count);

/* The same for formulas that use fields, with the values of each at the points. */
const double *const *formula_run_fields(struct formula_workspace *workspace,
                                        const double (*points)[3],
                                        const double (*fields)[FORMULA_BLOCK], int count);

/* Lines are faster, since what does not change along one is computed once, here. They must stay as
 * they are for the runs that follow. */
void formula_begin_lines(struct formula_workspace *workspace, const struct formula_lines *lines);

/* Runs some consecutive groups of SIMD_PAD points of every line, which together fit FORMULA_BLOCK.
 * An output holds the first group of each line, then the second of each, and so on. A line's last
 * point is repeated to fill its group. */
const double *const *formula_run_groups(struct formula_workspace *workspace, int first, int count);

#endif
