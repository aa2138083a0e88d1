/* Derivatives are full of terms that differ only in the order of their factors, or in factors that
 * are constant along a line. Here each sum becomes a list of coefficient * body, and each body a
 * sorted product of powers, so that such terms meet and merge. */
#include "solver/formula/rewrite.h"

enum {
    MOST_TERMS = 16,
    MOST_FACTORS = 12,
    LARGEST_GRAPH = 20000, /* beyond which regrouping would cost more than it is likely to save */
};

struct term_factor {
    formula base;
    double exponent;
};

struct term_product {
    struct term_factor factors[MOST_FACTORS];
    int count, visited;
};

/* The body of a term is ONE where the whole term ranks below the sum. */
struct sum {
    struct scaled terms[MOST_TERMS];
    int count;
};

struct regrouping {
    struct formula_graph *graph;
    const int *uses;
    struct sum *sums; /* what each node has become */
};

static void product_insert(struct term_product *product, struct term_factor factor)
{
    int at = 0;
    while (at < product->count && product->factors[at].base < factor.base)
        at++;
    if (at < product->count && product->factors[at].base == factor.base) {
        product->factors[at].exponent += factor.exponent;
        return;
    }
    for (int i = product->count++; i > at; i--)
        product->factors[i] = product->factors[i - 1];
    product->factors[at] = factor;
}

/* False if there are too many factors. */
static bool product_gather(const struct formula_graph *graph, struct term_product *product,
                           formula body)
{
    const struct formula_node *node = &graph->nodes[body];
    if (++product->visited >= 2 * MOST_FACTORS || product->count == MOST_FACTORS)
        return false;
    if (node->operation == OP_MULTIPLY)
        return product_gather(graph, product, node->operands[0]) &&
               product_gather(graph, product, node->operands[1]);
    struct term_factor factor = {body, 1};
    if (node->operation == OP_POWER &&
        formula_is_constant(graph, node->operands[1], &factor.exponent))
        factor.base = node->operands[0];
    product_insert(product, factor);
    return true;
}

/* Of two formulas of the same rank. */
static formula sorted_product(struct formula_graph *graph, formula a, formula b)
{
    const struct scaled left = formula_split(graph, a), right = formula_split(graph, b);
    struct term_product product = {.count = 0};
    if (!product_gather(graph, &product, left.body) || !product_gather(graph, &product, right.body))
        return formula_multiply(graph, a, b);
    formula result = formula_multiply(graph, left.coefficient, right.coefficient);
    for (int i = 0; i < product.count; i++) {
        const struct term_factor factor = product.factors[i];
        result =
            formula_multiply(graph, result, formula_raise(graph, factor.base, factor.exponent));
    }
    return result;
}

static formula sum_value(struct formula_graph *graph, const struct sum *sum)
{
    formula value = ZERO;
    for (int i = 0; i < sum->count; i++) {
        const struct scaled term = sum->terms[i];
        value = formula_add(graph, value, formula_multiply(graph, term.coefficient, term.body));
    }
    return value;
}

static struct sum sum_of_one(const struct formula_graph *graph, formula a, int rank)
{
    const bool lower = graph_rank(graph, a) < rank;
    return (struct sum){{lower ? (struct scaled){a, ONE} : formula_split(graph, a)}, 1};
}

/* There is room for one more term. Terms stay sorted, so that equal sums become one node. */
static void sum_insert(struct formula_graph *graph, struct sum *sum, struct scaled term)
{
    int at = 0;
    while (at < sum->count && sum->terms[at].body < term.body)
        at++;
    if (at < sum->count && sum->terms[at].body == term.body) {
        sum->terms[at].coefficient =
            formula_add(graph, sum->terms[at].coefficient, term.coefficient);
        return;
    }
    for (int i = sum->count++; i > at; i--)
        sum->terms[i] = sum->terms[i - 1];
    sum->terms[at] = term;
}

static formula image_of(const struct regrouping *state, formula a)
{
    return sum_value(state->graph, &state->sums[a]);
}

/* A sum that has other users is computed anyway, and stays one term. */
static struct sum terms_of(const struct regrouping *state, formula a, int rank)
{
    if (state->uses[a] == 1 && graph_rank(state->graph, a) == rank &&
        state->sums[a].count <= MOST_TERMS / 2)
        return state->sums[a];
    return sum_of_one(state->graph, image_of(state, a), rank);
}

static struct sum regroup_node(const struct regrouping *state, formula a)
{
    struct formula_graph *graph = state->graph;
    const struct formula_node node = graph->nodes[a];
    const formula *of = node.operands;
    const int rank = graph_rank(graph, a), arity = operation_arity(node.operation);
    if (node.operation == OP_ADD) {
        struct sum sum = terms_of(state, of[0], rank);
        const struct sum more = terms_of(state, of[1], rank);
        for (int i = 0; i < more.count; i++)
            sum_insert(graph, &sum, more.terms[i]);
        return sum;
    }
    if (formula_split(graph, a).coefficient != ONE) {
        struct sum sum = terms_of(state, of[1], rank);
        const formula scale = image_of(state, of[0]);
        for (int i = 0; i < sum.count; i++)
            sum.terms[i].coefficient = formula_multiply(graph, scale, sum.terms[i].coefficient);
        return sum;
    }
    formula images[3] = {ZERO, ZERO, ZERO};
    for (int i = 0; i < arity; i++)
        images[i] = image_of(state, of[i]);
    formula image = a;
    if (node.operation == OP_MULTIPLY)
        image = sorted_product(graph, images[0], images[1]);
    else if (arity > 0)
        image = formula_apply(graph, node.operation, images[0], images[1], images[2]);
    return sum_of_one(graph, image, rank);
}

enum saddle_status rewrite_regroup(struct outputs *outputs)
{
    struct formula_graph *graph = outputs->graph;
    const int count = graph->count;
    if (count > LARGEST_GRAPH)
        return SADDLE_OK;
    int *uses;
    TRY(graph_count_uses(graph->arena, graph, outputs->roots, outputs->count, &uses));
    struct regrouping state = {.graph = graph, .uses = uses};
    TRY(ALLOCATE(graph->arena, state.sums, count));
    for (formula a = 0; a < count; a++)
        if (uses[a])
            state.sums[a] = regroup_node(&state, a);
    for (int i = 0; i < outputs->count; i++)
        outputs->roots[i] = image_of(&state, outputs->roots[i]);
    return formula_graph_status(graph);
}
