/* What the names in a formula stand for: parameters, variables and functions. */
#ifndef SOLVER_FORMULA_NAMES_H
#define SOLVER_FORMULA_NAMES_H

#include "solver/formula/algebra.h"
#include "solver/formula/token.h"

enum { MOST_ARGUMENTS = 3 };

struct function {
    const char *name;
    int arity;
    enum operation operation;
    /* If it is more than that one operation. Absent arguments are ZERO. */
    formula (*build)(struct formula_graph *graph, const formula *arguments);
    enum {
        TAKES_EXACTLY,
        TAKES_ANY_NUMBER, /* and combines them two at a time */
        TAKES_ONE_FEWER,  /* too, and the last is then `usual` */
        TAKES_PIECES,     /* values and their conditions */
    } takes;
    double usual;
};

/* Sets either `function`, whose arguments must follow, or `value`. */
enum saddle_status name_resolve(struct formula_graph *graph, const struct token *token,
                                const struct function **function, formula *value);

bool name_is_parameter(const struct formula_graph *graph, const char *name);

formula function_apply(struct formula_graph *graph, const struct function *function,
                       const formula arguments[MOST_ARGUMENTS]);

#endif
