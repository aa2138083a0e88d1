/* The inside of a formula graph. Nodes are unique, and come after their operands, so one pass over
 * the array visits operands first. The array moves as it grows: keep copies of nodes, not pointers.
 */
#ifndef SOLVER_FORMULA_GRAPH_H
#define SOLVER_FORMULA_GRAPH_H

#include "solver/formula/formula.h"
#include "solver/formula/operation.h"

enum { ZERO, ONE, NO_FORMULA = -1 }; /* the first two nodes of every graph, and none */

/* What a value changes with. The stages of two operands combine by bitwise or. */
enum stage {
    STAGE_CONSTANT = 0,
    STAGE_LINE = 1,  /* the line alone */
    STAGE_TABLE = 2, /* the place along a line alone */
    STAGE_POINT = STAGE_LINE | STAGE_TABLE,
};

struct formula_node {
    double value; /* of a number; the axis of a coordinate, origin or offset; a field's index */
    const formula *by_zone; /* of OP_ZONED, whose value only tells it from others */
    bool zoned, varies;     /* it depends on the zone; on the position within one */
    bool steps;             /* it may jump within a zone */
    enum operation operation;
    formula operands[3];
    enum stage stage;
    formula derivatives[3]; /* NO_FORMULA until they are asked for */
    formula waiting;        /* the node whose derivative waits for this one's */
};

struct formula_graph {
    struct arena *arena;
    enum saddle_status status;
    struct formula_node *nodes;
    formula *slots; /* a hash table of twice the capacity, NO_FORMULA where free */
    int count, capacity, limit;
    int dimension, parameter_count;
    const struct saddle_parameter *parameters;
    const char *const *fields; /* their names; NULL if there are none */
    struct zones zones;
    const struct stand_in {
        const struct stand_in *next;
        const char *text;
        formula value;
    } * stand_ins;
};

enum saddle_status graph_create(struct arena *arena, int node_limit, struct formula_graph **graph);

/* The one node with these contents, as they are. Absent operands are ZERO. */
formula graph_intern(struct formula_graph *graph, enum operation operation, double value,
                     const formula operands[3]);

formula graph_leaf(struct formula_graph *graph, enum operation operation, double value);

/* How often the roots and the nodes they need use each node: 0 for a node that is not needed. */
enum saddle_status graph_count_uses(struct arena *arena, const struct formula_graph *graph,
                                    const formula *roots, int root_count, int **uses);

/* Constants rank below the values of a line, and those below all that changes along a line. */
static inline int graph_rank(const struct formula_graph *graph, formula a)
{
    const enum stage stage = graph->nodes[a].stage;
    return stage == STAGE_POINT ? STAGE_TABLE : (int)stage;
}

#endif
