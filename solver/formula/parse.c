/* A recursive-descent parser, with one function for each rule of the grammar:
 *
 *     comparison = sum {("<" | "<=" | ">" | ">=") sum}
 *     sum        = product {("+" | "-") product}
 *     product    = factor {["*" | "/"] factor}
 *     factor     = ("+" | "-") factor | power
 *     power      = atom [superscript | "^" factor]
 *     atom       = number | variable | function "(" arguments ")" | "(" comparison ")"
 */
#include "solver/formula/names.h"

#include <string.h>

struct parser {
    struct formula_graph *graph;
    struct saddle_error *error;
    struct token token; /* the next one, not yet taken */
    int depth;
    bool after_exponent; /* the last factor was a constant to a power, as in e^2 */
};

static enum saddle_status parse_comparison(struct parser *parser, formula *result);
static enum saddle_status parse_factor(struct parser *parser, formula *result);

static enum saddle_status advance(struct parser *parser)
{
    return token_advance(&parser->token, parser->error);
}

/* For a token that cannot follow a complete formula. */
static enum saddle_status refuse_leftover(const struct parser *parser)
{
    const struct token *token = &parser->token;
    const char *cause = "an operator is missing before this number. Add one, such as *.";
    if (token->kind == TOKEN_CLOSE)
        cause = "this \")\" closes nothing. Remove it, or add a \"(\".";
    if (token->kind == TOKEN_COMMA)
        cause = "a comma only separates a function's arguments. Write decimals with a point, as "
                "in 1.5, and give each component a formula of its own.";
    if (token->kind == TOKEN_SUPERSCRIPT || token->kind == TOKEN_POWER)
        cause = "this power of a power is unclear. Add brackets.";
    return FAIL_AT(parser->error, token, "%s", cause);
}

static enum saddle_status close_bracket(struct parser *parser, const struct token *open)
{
    if (parser->token.kind == TOKEN_END)
        return FAIL_AT(parser->error, open, "this \"(\" is never closed. Add a \")\".");
    return parser->token.kind == TOKEN_CLOSE ? advance(parser) : refuse_leftover(parser);
}

static enum saddle_status parse_call(struct parser *parser, const struct token *name,
                                     const struct function *function, formula *result)
{
    static const char *const examples[MOST_ARGUMENTS + 1] = {"", "x", "x, y", "x < 0, 1, 2"};
    const char *example = examples[function->arity];
    const struct token open = parser->token;
    if (open.kind == TOKEN_POWER || open.kind == TOKEN_SUPERSCRIPT)
        return FAIL_AT(parser->error, &open, "put the power after the brackets, as in %s(%s)^2.",
                       function->name, example);
    if (open.kind != TOKEN_OPEN)
        return FAIL_AT(parser->error, name, "%s is a function and needs brackets, as in %s(%s).",
                       function->name, function->name, example);
    formula arguments[MOST_ARGUMENTS] = {ZERO};
    int count = 0;
    do {
        TRY(advance(parser));
        TRY(parse_comparison(parser, &arguments[count++]));
    } while (count < function->arity && parser->token.kind == TOKEN_COMMA);
    const enum token_kind next = parser->token.kind;
    if (next == TOKEN_COMMA || (next == TOKEN_CLOSE && count < function->arity))
        return FAIL_AT(parser->error, &parser->token, "%s takes %d argument%s, as in %s(%s).%s",
                       function->name, function->arity, function->arity == 1 ? "" : "s",
                       function->name, example,
                       next == TOKEN_COMMA ? " Write decimals with a point." : "");
    *result = function_apply(parser->graph, function, arguments);
    return close_bracket(parser, &open);
}

static enum saddle_status parse_atom(struct parser *parser, formula *result)
{
    const struct token token = parser->token;
    const struct function *function = NULL;
    switch (token.kind) {
    case TOKEN_NUMBER:
        *result = formula_number(parser->graph, token.value);
        return advance(parser);
    case TOKEN_NAME:
        TRY(advance(parser));
        TRY(name_resolve(parser->graph, &token, &function, result));
        return function ? parse_call(parser, &token, function, result) : SADDLE_OK;
    case TOKEN_OPEN:
        TRY(advance(parser));
        TRY(parse_comparison(parser, result));
        return close_bracket(parser, &token);
    case TOKEN_END:
        return FAIL_AT(parser->error, &token,
                       "the formula ends too soon. Add a number, a name or a \"(\".");
    default:
        return FAIL_AT(parser->error, &token,
                       "a number, a name or a \"(\" must come before this \"%.*s\".",
                       token.kind == TOKEN_SUPERSCRIPT ? 5 : token.length,
                       token.kind == TOKEN_SUPERSCRIPT ? "power" : token.start);
    }
}

static enum saddle_status parse_power(struct parser *parser, formula *result)
{
    TRY(parse_atom(parser, result));
    parser->after_exponent = false;
    if (parser->token.kind == TOKEN_SUPERSCRIPT) {
        *result = formula_raise(parser->graph, *result, parser->token.value);
        return advance(parser);
    }
    if (parser->token.kind != TOKEN_POWER)
        return SADDLE_OK;
    formula exponent;
    TRY(advance(parser));
    const bool bracketed = parser->token.kind == TOKEN_OPEN;
    TRY(parse_factor(parser, &exponent));
    parser->after_exponent = !bracketed && formula_is_constant(parser->graph, *result, NULL);
    *result = formula_apply(parser->graph, OP_POWER, *result, exponent, ZERO);
    return SADDLE_OK;
}

/* Every way to nest passes through here. */
static enum saddle_status parse_factor(struct parser *parser, formula *result)
{
    if (parser->depth++ > FORMULA_MAX_DEPTH)
        return FAIL_AT(parser->error, &parser->token,
                       "the formula is nested more than %d deep. Flatten it.", FORMULA_MAX_DEPTH);
    const enum token_kind sign = parser->token.kind;
    if (sign == TOKEN_PLUS || sign == TOKEN_MINUS) {
        TRY(advance(parser));
        TRY(parse_factor(parser, result));
        if (sign == TOKEN_MINUS)
            *result = formula_negate(parser->graph, *result);
    } else {
        TRY(parse_power(parser, result));
    }
    parser->depth--;
    return SADDLE_OK;
}

/* 2x is a product. But people disagree on 1/2x and e^2x, and a guess could be silently wrong. */
static enum saddle_status check_juxtaposition(const struct parser *parser, bool after_divisor)
{
    if (after_divisor)
        return FAIL_AT(parser->error, &parser->token,
                       "it is unclear whether this multiplies or divides. Write a/(b*c) or a/b*c.");
    if (parser->after_exponent && !parser->token.spaced)
        return FAIL_AT(parser->error, &parser->token,
                       "it is unclear whether this is in the exponent. Write a^(b*c) or a^b*c.");
    return SADDLE_OK;
}

static enum saddle_status parse_product(struct parser *parser, formula *result)
{
    TRY(parse_factor(parser, result));
    bool divides = false;
    for (;;) {
        const enum token_kind kind = parser->token.kind;
        if (kind == TOKEN_TIMES || kind == TOKEN_DIVIDE)
            TRY(advance(parser));
        else if (kind == TOKEN_NAME || kind == TOKEN_OPEN)
            TRY(check_juxtaposition(parser, divides));
        else
            return SADDLE_OK;
        formula factor;
        TRY(parse_factor(parser, &factor));
        divides = kind == TOKEN_DIVIDE;
        *result = (divides ? formula_divide : formula_multiply)(parser->graph, *result, factor);
    }
}

static enum saddle_status parse_sum(struct parser *parser, formula *result)
{
    TRY(parse_product(parser, result));
    while (parser->token.kind == TOKEN_PLUS || parser->token.kind == TOKEN_MINUS) {
        const bool adds = parser->token.kind == TOKEN_PLUS;
        formula term;
        TRY(advance(parser));
        TRY(parse_product(parser, &term));
        *result = (adds ? formula_add : formula_subtract)(parser->graph, *result, term);
    }
    return SADDLE_OK;
}

/* a < b < c holds where both a < b and b < c do. */
static enum saddle_status parse_comparison(struct parser *parser, formula *result)
{
    TRY(parse_sum(parser, result));
    formula left = *result, holds = ONE;
    while (parser->token.kind >= TOKEN_LESS) {
        const enum token_kind kind = parser->token.kind;
        const bool strict = kind == TOKEN_LESS || kind == TOKEN_GREATER;
        const bool ascending = kind == TOKEN_LESS || kind == TOKEN_AT_MOST;
        formula right;
        TRY(advance(parser));
        TRY(parse_sum(parser, &right));
        const formula link =
            formula_apply(parser->graph, strict ? OP_LESS : OP_AT_MOST, ascending ? left : right,
                          ascending ? right : left, ZERO);
        *result = holds = formula_multiply(parser->graph, holds, link);
        left = right;
    }
    return SADDLE_OK;
}

enum saddle_status formula_parse(struct formula_graph *graph, const char *text, formula *result)
{
    struct parser parser = {.graph = graph, .error = graph->arena->error};
    if (strnlen(text, FORMULA_MAX_LENGTH + 1) > FORMULA_MAX_LENGTH)
        return FAIL(parser.error, SADDLE_INVALID_INPUT,
                    "The formula is longer than %d bytes. Shorten it.", FORMULA_MAX_LENGTH);
    parser.token = token_before(text);
    TRY(advance(&parser));
    if (parser.token.kind == TOKEN_END)
        return FAIL_AT(parser.error, &parser.token, "the formula is empty. Write 0 for nothing.");
    TRY(parse_comparison(&parser, result));
    return parser.token.kind == TOKEN_END ? formula_graph_status(graph) : refuse_leftover(&parser);
}
