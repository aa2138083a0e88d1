#include "solver/formula/graph.h"

#include <string.h>

enum { FIRST_CAPACITY = 256 };

static uint64_t bits_of(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static bool same_contents(const struct formula_node *a, const struct formula_node *b)
{
    return a->operation == b->operation && bits_of(a->value) == bits_of(b->value) &&
           memcmp(a->operands, b->operands, sizeof a->operands) == 0;
}

/* The slot that holds this node, or the free one where it belongs. */
static formula *slot_of(const struct formula_graph *graph, const struct formula_node *node)
{
    uint64_t hash = bits_of(node->value) + node->operation;
    for (int i = 0; i < 3; i++)
        hash = (hash ^ (hash >> 32) ^ (uint64_t)node->operands[i]) * 0x9E3779B97F4A7C15U;
    const size_t mask = 2 * (size_t)graph->capacity - 1;
    size_t at = (hash >> 32) & mask;
    while (graph->slots[at] != NO_FORMULA && !same_contents(&graph->nodes[graph->slots[at]], node))
        at = (at + 1) & mask;
    return &graph->slots[at];
}

static enum saddle_status grow(struct formula_graph *graph, int capacity)
{
    struct formula_node *nodes;
    formula *slots;
    TRY(ALLOCATE(graph->arena, nodes, capacity));
    TRY(ALLOCATE(graph->arena, slots, 2 * (size_t)capacity));
    for (int i = 0; i < 2 * capacity; i++)
        slots[i] = NO_FORMULA;
    for (formula a = 0; a < graph->count; a++)
        nodes[a] = graph->nodes[a];
    graph->nodes = nodes;
    graph->slots = slots;
    graph->capacity = capacity;
    for (formula a = 0; a < graph->count; a++)
        *slot_of(graph, &nodes[a]) = a;
    return SADDLE_OK;
}

enum saddle_status graph_create(struct arena *arena, int node_limit, struct formula_graph **graph)
{
    TRY(ALLOCATE(arena, *graph, 1));
    (*graph)->arena = arena;
    (*graph)->limit = node_limit;
    TRY(grow(*graph, FIRST_CAPACITY));
    formula_number(*graph, 0);
    formula_number(*graph, 1);
    return SADDLE_OK;
}

enum saddle_status formula_graph_status(const struct formula_graph *graph)
{
    if (graph->status != SADDLE_INVALID_INPUT)
        return graph->status;
    return FAIL(graph->arena->error, SADDLE_INVALID_INPUT,
                "The formulas and their derivatives have more than %d operations. Shorten them.",
                FORMULA_MAX_NODES);
}

static enum stage stage_of(const struct formula_graph *graph, const struct formula_node *node)
{
    if (node->operation == OP_COORDINATE || node->operation == OP_FIELD ||
        node->operation == OP_ZONED)
        return STAGE_POINT;
    if (node->operation == OP_ORIGIN)
        return STAGE_LINE;
    if (node->operation == OP_OFFSET)
        return STAGE_TABLE;
    enum stage stage = STAGE_CONSTANT;
    for (int i = 0; i < operation_arity(node->operation); i++)
        stage |= graph->nodes[node->operands[i]].stage;
    return stage;
}

/* min() and max() choose between the two sides of their comparison, and so only kink. */
static bool makes_steps(const struct formula_graph *graph, const struct formula_node *node)
{
    const formula *of = node->operands, *compared = graph->nodes[of[0]].operands;
    const bool kinks = node->operation == OP_SELECT && graph->nodes[of[0]].operation == OP_LESS &&
                       ((compared[0] == of[1] && compared[1] == of[2]) ||
                        (compared[0] == of[2] && compared[1] == of[1]));
    bool steps = node->varies && (node->operation == OP_FLOOR || node->operation == OP_LESS ||
                                  node->operation == OP_AT_MOST);
    for (int i = kinks; i < operation_arity(node->operation); i++)
        steps |= graph->nodes[of[i]].steps;
    return steps;
}

formula graph_intern(struct formula_graph *graph, enum operation operation, double value,
                     const formula operands[3])
{
    struct formula_node node = {
        .value = value,
        .operation = operation,
        .operands = {operands[0], operands[1], operands[2]},
        .derivatives = {NO_FORMULA, NO_FORMULA, NO_FORMULA},
    };
    const formula known = *slot_of(graph, &node);
    if (known != NO_FORMULA)
        return known;
    if (graph->status == SADDLE_OK && graph->count == graph->limit)
        graph->status = SADDLE_INVALID_INPUT;
    if (graph->status == SADDLE_OK && graph->count == graph->capacity)
        graph->status = grow(graph, 2 * graph->capacity);
    if (graph->status != SADDLE_OK)
        return ZERO;
    node.stage = stage_of(graph, &node);
    node.varies = operation == OP_COORDINATE || operation == OP_FIELD;
    for (int i = 0; i < operation_arity(operation); i++) {
        node.zoned |= graph->nodes[operands[i]].zoned;
        node.varies |= graph->nodes[operands[i]].varies;
    }
    node.steps = makes_steps(graph, &node);
    *slot_of(graph, &node) = graph->count;
    graph->nodes[graph->count] = node;
    return graph->count++;
}

formula graph_leaf(struct formula_graph *graph, enum operation operation, double value)
{
    return graph_intern(graph, operation, value, (formula[3]){ZERO});
}

formula formula_number(struct formula_graph *graph, double value)
{
    return graph_leaf(graph, OP_NUMBER, value == 0 ? 0 : value); /* there is no -0 */
}

formula formula_coordinate(struct formula_graph *graph, int axis)
{
    return graph_leaf(graph, OP_COORDINATE, axis);
}

bool formula_is_zero(const struct formula_graph *graph, formula a)
{
    double value;
    return formula_is_constant(graph, a, &value) && value == 0;
}

bool formula_is_constant(const struct formula_graph *graph, formula a, double *value)
{
    const bool constant = graph->nodes[a].operation == OP_NUMBER;
    if (constant && value)
        *value = graph->nodes[a].value;
    return constant;
}

enum saddle_status graph_count_uses(struct arena *arena, const struct formula_graph *graph,
                                    const formula *roots, int root_count, int **uses)
{
    TRY(ALLOCATE(arena, *uses, graph->count));
    for (int i = 0; i < root_count; i++)
        (*uses)[roots[i]]++;
    for (formula a = graph->count - 1; a >= 0; a--) {
        const struct formula_node *node = &graph->nodes[a];
        for (int i = 0; (*uses)[a] && i < operation_arity(node->operation); i++)
            (*uses)[node->operands[i]]++;
    }
    return SADDLE_OK;
}
