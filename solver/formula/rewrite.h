/* Rewriting a program's outputs into formulas that are cheaper to run. Each pass adds nodes to a
 * graph of the compiler's own, and replaces the outputs. They are listed in the order of use. */
#ifndef SOLVER_FORMULA_REWRITE_H
#define SOLVER_FORMULA_REWRITE_H

#include "solver/formula/algebra.h"
#include "solver/formula/program.h"

struct outputs {
    struct formula_graph *graph;
    formula roots[FORMULA_MAX_OUTPUTS];
    int count;
};

/* Into a new graph, without the nodes that the outputs do not need. */
enum saddle_status rewrite_copy(struct arena *arena, const struct outputs *source,
                                struct outputs *copy);

bool outputs_are_zoned(const struct outputs *outputs);

/* As rewrite_copy(), with what the outputs are in one zone. */
enum saddle_status rewrite_for_zone(struct arena *arena, const struct outputs *source, int zone,
                                    struct outputs *copy);

/* For lines that run along `axes`, one bit each: a coordinate becomes origin + offset, and sin, cos
 * and exp of an affine argument become products of a line's values with tables. */
enum saddle_status rewrite_for_lines(struct outputs *outputs, unsigned axes);

/* Merges equal factors and like terms. */
enum saddle_status rewrite_regroup(struct outputs *outputs);

/* Turns constant powers into products, roots and reciprocals. With `share_fractions`, b^(1/3) and
 * b^(-2/3) take one costly call between them, but the second is NaN, not infinite, at b = 0. */
enum saddle_status rewrite_powers(struct outputs *outputs, bool share_fractions);

#endif
