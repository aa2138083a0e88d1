#include "solver/formula/rewrite.h"

#include <math.h>

enum {
    GROWTH = 64,          /* rewriting makes fewer nodes than this of each one */
    HIGHEST_PRODUCT = 64, /* higher powers are left to pow() */
    REMEMBERED_FRACTIONS = 16,
};

/* What replaces node `a`, whose operands have been replaced in `node` already. */
typedef formula rewrite_rule(struct formula_graph *graph, formula a,
                             const struct formula_node *node, void *state);

static enum saddle_status rewrite(const struct outputs *source, struct outputs *target,
                                  rewrite_rule *rule, void *state)
{
    struct formula_graph *graph = target->graph;
    const int count = source->graph->count;
    int *uses;
    formula *images;
    TRY(graph_count_uses(graph->arena, source->graph, source->roots, source->count, &uses));
    TRY(ALLOCATE(graph->arena, images, count));
    for (formula a = 0; a < count; a++) {
        if (!uses[a])
            continue;
        struct formula_node node = source->graph->nodes[a];
        for (int i = 0; i < operation_arity(node.operation); i++)
            node.operands[i] = images[node.operands[i]];
        images[a] = rule(graph, a, &node, state);
    }
    for (int i = 0; i < source->count; i++)
        target->roots[i] = images[source->roots[i]];
    return formula_graph_status(graph);
}

static formula rebuild(struct formula_graph *graph, const struct formula_node *node)
{
    if (operation_arity(node->operation) == 0)
        return graph_leaf(graph, node->operation, node->value);
    const formula *of = node->operands;
    return formula_apply(graph, node->operation, of[0], of[1], of[2]);
}

static formula copy_rule(struct formula_graph *graph, formula a, const struct formula_node *node,
                         void *state)
{
    (void)a;
    (void)state;
    return graph_intern(graph, node->operation, node->value, node->operands);
}

enum saddle_status rewrite_copy(struct arena *arena, const struct outputs *source,
                                struct outputs *copy)
{
    copy->count = source->count;
    TRY(graph_create(arena, GROWTH * FORMULA_MAX_NODES, &copy->graph));
    return rewrite(source, copy, copy_rule, NULL);
}

bool outputs_are_zoned(const struct outputs *outputs)
{
    bool zoned = false;
    for (int i = 0; i < outputs->count; i++)
        zoned |= outputs->graph->nodes[outputs->roots[i]].zoned;
    return zoned;
}

static formula fold_rule(struct formula_graph *graph, formula a, const struct formula_node *node,
                         void *state)
{
    (void)a;
    (void)state;
    return rebuild(graph, node);
}

/* Each zoned node is read as its formula in the zone, plus a zero that folds away. */
enum saddle_status rewrite_for_zone(struct arena *arena, const struct outputs *source, int zone,
                                    struct outputs *copy)
{
    struct formula_graph view = *source->graph;
    struct outputs chosen = *source;
    chosen.graph = &view;
    TRY(ALLOCATE(arena, view.nodes, view.count));
    for (formula a = 0; a < view.count; a++) {
        const struct formula_node *node = &source->graph->nodes[a];
        view.nodes[a] = node->by_zone ? (struct formula_node){.operation = OP_ADD,
                                                              .operands = {node->by_zone[zone]}}
                                      : *node;
    }
    copy->count = source->count;
    TRY(graph_create(arena, GROWTH * FORMULA_MAX_NODES, &copy->graph));
    return rewrite(&chosen, copy, fold_rule, NULL);
}

/* A value as the sum of one that belongs to the line and one that is the same for all lines. */
struct affine {
    bool known;
    formula start, advance;
};

struct line_state {
    unsigned axes;
    struct affine *affine; /* by node, before the rewriting */
};

static struct affine affine_parts(struct formula_graph *graph, const struct formula_node *original,
                                  const struct affine *affine)
{
    const struct affine a = affine[original->operands[0]], b = affine[original->operands[1]];
    struct affine parts = {.known = a.known && b.known};
    if (parts.known && original->operation == OP_ADD) {
        parts.start = formula_add(graph, a.start, b.start);
        parts.advance = formula_add(graph, a.advance, b.advance);
    } else if (parts.known && original->operation == OP_MULTIPLY &&
               formula_is_constant(graph, original->operands[0], NULL)) {
        parts.start = formula_multiply(graph, a.start, b.start);
        parts.advance = formula_multiply(graph, a.start, b.advance);
    } else {
        parts.known = false;
    }
    return parts;
}

/* f(start) g(advance) */
static formula separated(struct formula_graph *graph, enum operation f, enum operation g,
                         struct affine argument)
{
    const formula of_line = formula_call(graph, f, argument.start);
    return formula_multiply(graph, of_line, formula_call(graph, g, argument.advance));
}

static formula addition_theorem(struct formula_graph *graph, enum operation function,
                                struct affine argument)
{
    if (function == OP_EXP)
        return separated(graph, OP_EXP, OP_EXP, argument);
    const formula first = separated(graph, function, OP_COS, argument);
    if (function == OP_SIN)
        return formula_add(graph, first, separated(graph, OP_COS, OP_SIN, argument));
    return formula_subtract(graph, first, separated(graph, OP_SIN, OP_SIN, argument));
}

static formula line_rule(struct formula_graph *graph, formula a, const struct formula_node *node,
                         void *state)
{
    const struct line_state *lines = state;
    const struct formula_node original = graph->nodes[a];
    const enum operation operation = node->operation;
    struct affine *parts = &lines->affine[a];
    if (operation == OP_COORDINATE) {
        const bool moves = lines->axes >> (int)node->value & 1;
        parts->known = true;
        parts->start = graph_leaf(graph, OP_ORIGIN, node->value);
        parts->advance = moves ? graph_leaf(graph, OP_OFFSET, node->value) : ZERO;
        return formula_add(graph, parts->start, parts->advance);
    }
    const struct affine argument = lines->affine[original.operands[0]];
    const bool separates = (operation == OP_SIN || operation == OP_COS || operation == OP_EXP) &&
                           argument.known && argument.advance != ZERO;
    const formula image =
        separates ? addition_theorem(graph, operation, argument) : rebuild(graph, node);
    if (graph_rank(graph, image) <= STAGE_LINE)
        *parts = (struct affine){true, image, ZERO};
    else
        *parts = affine_parts(graph, &original, lines->affine);
    return image;
}

enum saddle_status rewrite_for_lines(struct outputs *outputs, unsigned axes)
{
    struct line_state lines = {.axes = axes};
    TRY(ALLOCATE(outputs->graph->arena, lines.affine, outputs->graph->count));
    return rewrite(outputs, outputs, line_rule, &lines);
}

struct power_state {
    bool share_fractions;
    double fractions[REMEMBERED_FRACTIONS];
    int fraction_count;
};

/* Exponents that differ by a whole number have fractions that differ by round-off. */
static double shared_fraction(struct power_state *powers, double fraction)
{
    for (int i = 0; i < powers->fraction_count; i++)
        if (fabs(powers->fractions[i] - fraction) < 2e-15)
            return powers->fractions[i];
    if (powers->fraction_count < REMEMBERED_FRACTIONS)
        powers->fractions[powers->fraction_count++] = fraction;
    return fraction;
}

static formula whole_power(struct formula_graph *graph, formula base, int exponent)
{
    if (exponent < 0)
        return whole_power(graph, formula_call(graph, OP_RECIPROCAL, base), -exponent);
    if (exponent <= 1)
        return exponent ? base : ONE;
    const formula half = whole_power(graph, base, exponent / 2);
    const formula square = formula_multiply(graph, half, half);
    return exponent % 2 ? formula_multiply(graph, square, base) : square;
}

static formula half_power(struct formula_graph *graph, formula base, int halves)
{
    const formula root = formula_call(graph, OP_SQRT, base);
    if (halves < 0)
        return whole_power(graph, root, halves);
    return formula_multiply(graph, root, whole_power(graph, base, halves / 2));
}

static formula power_rule(struct formula_graph *graph, formula a, const struct formula_node *node,
                          void *state)
{
    (void)a;
    struct power_state *powers = state;
    const formula base = node->operands[0];
    double exponent;
    if (node->operation != OP_POWER || !formula_is_constant(graph, node->operands[1], &exponent) ||
        !(fabs(exponent) <= HIGHEST_PRODUCT))
        return rebuild(graph, node);
    const double whole = floor(exponent), fraction = exponent - whole;
    if (fraction == 0)
        return whole_power(graph, base, (int)whole);
    if (fraction == 0.5)
        return half_power(graph, base, (int)(2 * exponent));
    if (!powers->share_fractions)
        return rebuild(graph, node);
    const formula logarithm = formula_call(graph, OP_LOG, base);
    const formula root = formula_call(
        graph, OP_EXP, formula_scale(graph, shared_fraction(powers, fraction), logarithm));
    return formula_multiply(graph, root, whole_power(graph, base, (int)whole));
}

enum saddle_status rewrite_powers(struct outputs *outputs, bool share_fractions)
{
    struct power_state powers = {.share_fractions = share_fractions};
    return rewrite(outputs, outputs, power_rule, &powers);
}
