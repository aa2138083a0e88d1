/* Building nodes, with the simplifications that need only look at the operands.
 *
 * A product is kept as coefficient * body, where the coefficient gathers the factors of lower rank.
 * So constants are multiplied once, and the factors that belong to a line once for each line. */
#ifndef SOLVER_FORMULA_ALGEBRA_H
#define SOLVER_FORMULA_ALGEBRA_H

#include "solver/formula/graph.h"

struct scaled {
    formula coefficient, body;
};

struct scaled formula_split(const struct formula_graph *graph, formula a);

/* Any operation that has operands. Absent ones are ZERO. */
formula formula_apply(struct formula_graph *graph, enum operation operation, formula a, formula b,
                      formula c);

formula formula_call(struct formula_graph *graph, enum operation function, formula a);
formula formula_scale(struct formula_graph *graph, double factor, formula a);
formula formula_raise(struct formula_graph *graph, formula a, double exponent);
formula formula_sign(struct formula_graph *graph, formula a);

/* These give 1 or 0, and take all but 0 for true. Where `a` decides, `b` may be undefined. */
formula formula_equal(struct formula_graph *graph, formula a, formula b);
formula formula_not(struct formula_graph *graph, formula a);
formula formula_and(struct formula_graph *graph, formula a, formula b);
formula formula_or(struct formula_graph *graph, formula a, formula b);

/* Whether its form shows that it is 1 or 0 everywhere, as a comparison is. */
bool formula_is_condition(const struct formula_graph *graph, formula a);

#endif
