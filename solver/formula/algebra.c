#include "solver/formula/algebra.h"

#include <math.h>

/* A higher power of a constant factor could overflow where that of the product does not. */
enum { HIGHEST_SPLIT_POWER = 4 };

static formula make(struct formula_graph *graph, enum operation operation, formula a, formula b,
                    formula c)
{
    const struct formula_node *nodes = graph->nodes;
    if ((nodes[a].stage | nodes[b].stage | nodes[c].stage) != STAGE_CONSTANT)
        return graph_intern(graph, operation, 0, (formula[]){a, b, c});
    return formula_number(
        graph, operation_apply(operation, nodes[a].value, nodes[b].value, nodes[c].value));
}

/* Puts the operands in one order, lower rank first, so that a + b and b + a are one node. */
static formula make_symmetric(struct formula_graph *graph, enum operation operation, formula a,
                              formula b)
{
    const int lead = graph_rank(graph, a) - graph_rank(graph, b);
    const bool ordered = lead < 0 || (lead == 0 && a <= b);
    return make(graph, operation, ordered ? a : b, ordered ? b : a, ZERO);
}

struct scaled formula_split(const struct formula_graph *graph, formula a)
{
    const struct formula_node *node = &graph->nodes[a];
    if (node->operation == OP_MULTIPLY &&
        graph_rank(graph, node->operands[0]) < graph_rank(graph, a))
        return (struct scaled){node->operands[0], node->operands[1]};
    return (struct scaled){ONE, a};
}

/* Like formula_split(), but all of a formula below `rank` is coefficient. */
static struct scaled split_at(const struct formula_graph *graph, formula a, int rank)
{
    return graph_rank(graph, a) < rank ? (struct scaled){a, ONE} : formula_split(graph, a);
}

static int higher_rank(const struct formula_graph *graph, formula a, formula b)
{
    return graph_rank(graph, graph_rank(graph, a) > graph_rank(graph, b) ? a : b);
}

static formula plain_product(struct formula_graph *graph, formula a, formula b)
{
    if (a == ZERO || b == ZERO)
        return ZERO;
    if (a == ONE || b == ONE)
        return a == ONE ? b : a;
    return make_symmetric(graph, OP_MULTIPLY, a, b);
}

formula formula_multiply(struct formula_graph *graph, formula a, formula b)
{
    const int rank = higher_rank(graph, a, b);
    if (rank == STAGE_CONSTANT)
        return make(graph, OP_MULTIPLY, a, b, ZERO);
    const struct scaled left = split_at(graph, a, rank), right = split_at(graph, b, rank);
    const formula coefficient = formula_multiply(graph, left.coefficient, right.coefficient);
    return plain_product(graph, coefficient, plain_product(graph, left.body, right.body));
}

formula formula_add(struct formula_graph *graph, formula a, formula b)
{
    if (a == ZERO || b == ZERO)
        return a == ZERO ? b : a;
    const struct scaled left = formula_split(graph, a), right = formula_split(graph, b);
    if (left.body != right.body || formula_is_constant(graph, a, NULL))
        return make_symmetric(graph, OP_ADD, a, b);
    const formula coefficient = formula_add(graph, left.coefficient, right.coefficient);
    return formula_multiply(graph, coefficient, left.body);
}

formula formula_scale(struct formula_graph *graph, double factor, formula a)
{
    return formula_multiply(graph, formula_number(graph, factor), a);
}

formula formula_negate(struct formula_graph *graph, formula a)
{
    return formula_scale(graph, -1, a);
}

formula formula_subtract(struct formula_graph *graph, formula a, formula b)
{
    return formula_add(graph, a, formula_negate(graph, b));
}

formula formula_divide(struct formula_graph *graph, formula a, formula b)
{
    double dividend, divisor;
    if (formula_is_constant(graph, a, &dividend) && formula_is_constant(graph, b, &divisor))
        return formula_number(graph, dividend / divisor);
    return formula_multiply(graph, a, formula_raise(graph, b, -1));
}

static bool is_whole(double value)
{
    return value == floor(value);
}

formula formula_raise(struct formula_graph *graph, formula a, double exponent)
{
    if (exponent == 0 || exponent == 1)
        return exponent == 0 ? ONE : a;
    const struct scaled scaled = formula_split(graph, a);
    if (scaled.coefficient != ONE && is_whole(exponent) && fabs(exponent) <= HIGHEST_SPLIT_POWER) {
        const formula coefficient = formula_raise(graph, scaled.coefficient, exponent);
        return formula_multiply(graph, coefficient, formula_raise(graph, scaled.body, exponent));
    }
    /* (b^s)^t is b^(s t), unless the inner power hides the sign of b, as in (b^2)^(1/2). */
    const struct formula_node node = graph->nodes[a];
    double inner;
    if (node.operation == OP_POWER && formula_is_constant(graph, node.operands[1], &inner) &&
        (is_whole(exponent) || !is_whole(inner))) {
        a = node.operands[0];
        exponent *= inner;
    }
    return exponent == 1 ? a : make(graph, OP_POWER, a, formula_number(graph, exponent), ZERO);
}

static formula power(struct formula_graph *graph, formula base, formula exponent)
{
    double value;
    if (formula_is_constant(graph, exponent, &value))
        return formula_raise(graph, base, value);
    if (formula_is_constant(graph, base, &value) && value > 0)
        return formula_call(graph, OP_EXP, formula_scale(graph, log(value), exponent));
    return make(graph, OP_POWER, base, exponent, ZERO);
}

static formula choose(struct formula_graph *graph, formula condition, formula a, formula b)
{
    if (a == b || formula_is_constant(graph, condition, NULL))
        return condition == ZERO ? b : a;
    return make(graph, OP_SELECT, condition, a, b);
}

formula formula_apply(struct formula_graph *graph, enum operation operation, formula a, formula b,
                      formula c)
{
    switch (operation) {
    case OP_ADD:
        return formula_add(graph, a, b);
    case OP_MULTIPLY:
        return formula_multiply(graph, a, b);
    case OP_POWER:
        return power(graph, a, b);
    case OP_SELECT:
        return choose(graph, a, b, c);
    default:
        return make(graph, operation, a, b, c);
    }
}

formula formula_call(struct formula_graph *graph, enum operation function, formula a)
{
    return make(graph, function, a, ZERO, ZERO);
}

formula formula_sign(struct formula_graph *graph, formula a)
{
    const formula positive = make(graph, OP_LESS, ZERO, a, ZERO);
    return formula_subtract(graph, positive, make(graph, OP_LESS, a, ZERO, ZERO));
}

formula formula_equal(struct formula_graph *graph, formula a, formula b)
{
    const formula at_most = make(graph, OP_AT_MOST, a, b, ZERO);
    return formula_multiply(graph, at_most, make(graph, OP_AT_MOST, b, a, ZERO));
}

formula formula_not(struct formula_graph *graph, formula a)
{
    return choose(graph, a, ZERO, ONE);
}

formula formula_and(struct formula_graph *graph, formula a, formula b)
{
    return choose(graph, a, choose(graph, b, ONE, ZERO), ZERO);
}

formula formula_or(struct formula_graph *graph, formula a, formula b)
{
    return choose(graph, a, ONE, choose(graph, b, ONE, ZERO));
}

bool formula_is_condition(const struct formula_graph *graph, formula a)
{
    const struct formula_node *node = &graph->nodes[a];
    if (node->operation == OP_MULTIPLY)
        return formula_is_condition(graph, node->operands[0]) &&
               formula_is_condition(graph, node->operands[1]);
    if (node->operation == OP_SELECT)
        return formula_is_condition(graph, node->operands[1]) &&
               formula_is_condition(graph, node->operands[2]);
    return a == ZERO || a == ONE || node->operation == OP_LESS || node->operation == OP_AT_MOST;
}
