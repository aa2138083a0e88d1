/* The names that formulas bring along from FEniCS, MATLAB, NumPy, SymPy, Mathematica and C. Letter
 * case is ignored, and a parameter may take the place of any of them. */
#ifndef SOLVER_FORMULA_DIALECTS_H
#define SOLVER_FORMULA_DIALECTS_H

#include "solver/formula/names.h"

/* Our own name for the same thing, or NULL. */
const char *dialect_synonym(const char *name);

/* Sets `function`, or else sets it to NULL and sets `value`. False if the name is not known. */
bool dialect_resolve(struct formula_graph *graph, const char *name,
                     const struct function **function, formula *value);

/* What Mathematica means by this function of two arguments, as in ArcTan[x, y]; or NULL. */
const struct function *dialect_with_two_arguments(const struct function *function);

#endif
