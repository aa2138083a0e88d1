/* Symbolic derivatives. Jumps and kinks count for nothing: each piece is differentiated. */
#include "solver/formula/algebra.h"

#include <math.h>

/* (constant + sign a^2)^exponent, the shape of the derivatives of the inverse functions. */
static formula quadratic_power(struct formula_graph *graph, double constant, double sign, formula a,
                               double exponent)
{
    const formula square = formula_scale(graph, sign, formula_raise(graph, a, 2));
    return formula_raise(graph, formula_add(graph, formula_number(graph, constant), square),
                         exponent);
}

static formula bell_curve(struct formula_graph *graph, formula a)
{
    return formula_call(graph, OP_EXP, formula_negate(graph, formula_raise(graph, a, 2)));
}

/* f'(a), where `value` is f(a). */
static formula slope(struct formula_graph *graph, enum operation f, formula a, formula value)
{
    switch (f) {
    case OP_SIN:
        return formula_call(graph, OP_COS, a);
    case OP_COS:
        return formula_negate(graph, formula_call(graph, OP_SIN, a));
    case OP_TAN:
        return quadratic_power(graph, 1, 1, value, 1);
    case OP_ASIN:
        return quadratic_power(graph, 1, -1, a, -0.5);
    case OP_ACOS:
        return formula_negate(graph, quadratic_power(graph, 1, -1, a, -0.5));
    case OP_ATAN:
        return quadratic_power(graph, 1, 1, a, -1);
    case OP_SINH:
        return formula_call(graph, OP_COSH, a);
    case OP_COSH:
        return formula_call(graph, OP_SINH, a);
    case OP_TANH:
        return quadratic_power(graph, 1, -1, value, 1);
    case OP_ASINH:
        return quadratic_power(graph, 1, 1, a, -0.5);
    case OP_ACOSH:
        return quadratic_power(graph, -1, 1, a, -0.5);
    case OP_ATANH:
        return quadratic_power(graph, 1, -1, a, -1);
    case OP_EXP:
        return value;
    case OP_LOG:
        return formula_raise(graph, a, -1);
    case OP_CBRT:
        return formula_scale(graph, 1.0 / 3, formula_raise(graph, value, -2));
    case OP_ERF:
        return formula_scale(graph, M_2_SQRTPI, bell_curve(graph, a));
    case OP_ERFC:
        return formula_scale(graph, -M_2_SQRTPI, bell_curve(graph, a));
    case OP_ABS:
        return formula_sign(graph, a);
    case OP_WRAP_ANGLE:
        return ONE;
    default: /* floor and the comparisons are constant between their jumps */
        return ZERO;
    }
}

/* a b + c d */
static formula two_products(struct formula_graph *graph, formula a, formula b, formula c, formula d)
{
    const formula first = formula_multiply(graph, a, b);
    return formula_add(graph, first, formula_multiply(graph, c, d));
}

/* (a^b)' = b a^(b-1) a' + a^b log(a) b' */
static formula power_rule(struct formula_graph *graph, formula power, formula a, formula b,
                          formula da, formula db)
{
    const formula lower = formula_apply(graph, OP_POWER, a, formula_subtract(graph, b, ONE), ZERO);
    const formula by_base = formula_multiply(graph, b, lower);
    if (db == ZERO)
        return formula_multiply(graph, by_base, da);
    const formula by_exponent = formula_multiply(graph, power, formula_call(graph, OP_LOG, a));
    return two_products(graph, by_base, da, by_exponent, db);
}

static formula angle_rule(struct formula_graph *graph, formula y, formula x, formula dy, formula dx)
{
    const formula xx = formula_raise(graph, x, 2), yy = formula_raise(graph, y, 2);
    const formula turn = two_products(graph, x, dy, formula_negate(graph, y), dx);
    return formula_divide(graph, turn, formula_add(graph, xx, yy));
}

static formula zone_rule(struct formula_graph *graph, const formula *by_zone, int axis)
{
    formula *slopes;
    const enum saddle_status status = ALLOCATE(graph->arena, slopes, graph->zones.count);
    if (status != SADDLE_OK) {
        graph->status = status;
        return ZERO;
    }
    for (int zone = 0; zone < graph->zones.count; zone++)
        slopes[zone] = formula_derivative(graph, by_zone[zone], axis);
    return formula_by_zone(graph, slopes);
}

/* The derivatives of the operands are known. */
static formula differentiate(struct formula_graph *graph, formula value, int axis)
{
    const struct formula_node node = graph->nodes[value];
    if (node.operation == OP_COORDINATE)
        return node.value == axis ? ONE : ZERO;
    if (node.operation == OP_ZONED)
        return zone_rule(graph, node.by_zone, axis);
    const formula *of = node.operands;
    formula d[3] = {ZERO, ZERO, ZERO};
    for (int i = 0; i < operation_arity(node.operation); i++)
        d[i] = graph->nodes[of[i]].derivatives[axis];
    if (d[0] == ZERO && d[1] == ZERO && d[2] == ZERO)
        return ZERO;
    switch (node.operation) {
    case OP_ADD:
        return formula_add(graph, d[0], d[1]);
    case OP_MULTIPLY:
        return two_products(graph, d[0], of[1], of[0], d[1]);
    case OP_POWER:
        return power_rule(graph, value, of[0], of[1], d[0], d[1]);
    case OP_ATAN2:
        return angle_rule(graph, of[0], of[1], d[0], d[1]);
    case OP_SELECT:
        return formula_apply(graph, OP_SELECT, of[0], d[1], d[2]);
    default:
        return formula_multiply(graph, slope(graph, node.operation, of[0], value), d[0]);
    }
}

static formula operand_without_derivative(const struct formula_graph *graph, formula a, int axis)
{
    const struct formula_node *node = &graph->nodes[a];
    for (int i = 0; i < operation_arity(node->operation); i++)
        if (graph->nodes[node->operands[i]].derivatives[axis] == NO_FORMULA)
            return node->operands[i];
    return NO_FORMULA;
}

/* Depth first, but with the way back kept in the nodes: a long sum would overflow the C stack. */
formula formula_derivative(struct formula_graph *graph, formula a, int axis)
{
    formula current = a;
    while (graph->nodes[a].derivatives[axis] == NO_FORMULA) {
        const formula operand = operand_without_derivative(graph, current, axis);
        if (operand != NO_FORMULA) {
            graph->nodes[operand].waiting = current;
            current = operand;
        } else {
            const formula derivative = differentiate(graph, current, axis);
            graph->nodes[current].derivatives[axis] = derivative;
            current = graph->nodes[current].waiting;
        }
    }
    return graph->nodes[a].derivatives[axis];
}
