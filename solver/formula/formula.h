/* Formulas in x, y, z, r, theta, pi and named parameters.
 *
 * All formulas of a problem live in one graph that shares equal subexpressions and folds
 * constants. A `formula` is a node of that graph. The functions that build nodes cannot fail on
 * the spot: a graph that outgrows its limit remembers it, and formula_graph_status() or
 * formula_compile() reports it. */
#ifndef SOLVER_FORMULA_FORMULA_H
#define SOLVER_FORMULA_FORMULA_H

#include "solver/base/arena.h"

enum {
    FORMULA_MAX_LENGTH = 10000, /* bytes of text */
    FORMULA_MAX_DEPTH = 100,    /* of brackets, signs and powers within each other */
    FORMULA_MAX_NODES = 100000, /* in a graph, derivatives included */
    FORMULA_MAX_PARAMETERS = 100,
    FORMULA_MAX_NAME = 40, /* bytes */
    FORMULA_MAX_FIELDS = 4,
};

typedef int32_t formula;
struct formula_graph;

/* Refuses a parameter whose name is malformed, taken or given twice. The graph borrows
 * the parameters. */
enum saddle_status formula_graph_create(struct arena *arena, int dimension,
                                        const struct saddle_parameter *parameters,
                                        int parameter_count, struct formula_graph **graph);

/* Lets the graph's formulas use fields, whose values come with each point. A name may be NULL, and
 * the graph borrows them. Such formulas have no derivatives or bounds, and run only through
 * formula_run_fields(). */
void formula_graph_name_fields(struct formula_graph *graph,
                               const char *const names[FORMULA_MAX_FIELDS]);

/* A partition of the coarse cells. A formula may be another one in each zone, so that it jumps on
 * their borders and nowhere else. What evaluates such a formula must be told its cell. */
struct zones {
    int count;
    const int *of_cell;
};

/* The graph and its programs borrow the list. */
void formula_graph_set_zones(struct formula_graph *graph, struct zones zones);

/* From one formula for each zone. The graph borrows the list. */
formula formula_by_zone(struct formula_graph *graph, const formula *values);

/* formula_parse() will give this value for the text at this very address. */
enum saddle_status formula_graph_add_stand_in(struct formula_graph *graph, const char *text,
                                              formula value);

enum saddle_status formula_graph_status(const struct formula_graph *graph);

/* A failure's message gives the position in characters, from 1, and the cure. */
enum saddle_status formula_parse(struct formula_graph *graph, const char *text, formula *result);

formula formula_number(struct formula_graph *graph, double value);
formula formula_coordinate(struct formula_graph *graph, int axis);
formula formula_add(struct formula_graph *graph, formula a, formula b);
formula formula_subtract(struct formula_graph *graph, formula a, formula b);
formula formula_multiply(struct formula_graph *graph, formula a, formula b);
formula formula_divide(struct formula_graph *graph, formula a, formula b);
formula formula_negate(struct formula_graph *graph, formula a);
formula formula_derivative(struct formula_graph *graph, formula a, int axis);

/* `value` may be NULL. */
bool formula_is_constant(const struct formula_graph *graph, formula a, double *value);
bool formula_is_zero(const struct formula_graph *graph, formula a);

/* False for a constant, and for a formula that is a constant in each zone. */
bool formula_varies_in_cells(const struct formula_graph *graph, formula a);

/* Whether it differs by zone, or has a comparison or a rounding of something that varies. */
bool formula_may_jump(const struct formula_graph *graph, formula a);

#endif
