/* The arithmetic rules of the grammar in parser.h, and the formula as a whole. */
#include "solver/formula/parser.h"

#include <math.h>
#include <string.h>
#include <strings.h>

static enum saddle_status parse_factor(struct parser *parser, formula *result);

/* For a token that cannot follow a complete formula. */
static enum saddle_status refuse_leftover(const struct parser *parser)
{
    static const char *const causes[] = {
        [TOKEN_SUPERSCRIPT] = "this power of a power is unclear. Add brackets.",
        [TOKEN_POWER] = "this power of a power is unclear. Add brackets.",
        [TOKEN_CLOSE] = "this \")\" closes nothing. Remove it, or add a \"(\".",
        [TOKEN_OPEN_SQUARE] =
            "only x[0] and functions such as Sin[x] take these. Use round brackets.",
        [TOKEN_CLOSE_SQUARE] = "this \"]\" closes nothing. Use round brackets, as in 2*(x+1).",
        [TOKEN_OPEN_CURLY] = "use round brackets, as in x^(1/2).",
        [TOKEN_CLOSE_CURLY] = "use round brackets, as in x^(1/2).",
        [TOKEN_COMMA] = ("a comma only separates a function's arguments. Write decimals with a "
                         "point, as in 1.5, and give each component a formula of its own."),
        [TOKEN_COLON] = "this \":\" follows no \"?\". Write a choice as x < 0 ? a : b.",
        [TOKEN_NOT] = "there are no factorials. To negate a condition, write !(x < 0).",
        [TOKEN_NAME] = "this \"else\" follows no \"if\". Write a choice as a if x < 0 else b.",
        [TOKEN_EQUAL] = "this chain is unclear. Add brackets.",
        [TOKEN_UNEQUAL] = "this chain is unclear. Add brackets.",
    };
    const struct token *token = &parser->token;
    const char *cause = (int)token->kind < COUNT_OF(causes) ? causes[token->kind] : NULL;
    return FAIL_AT(parser->error, token, "%s",
                   cause ? cause
                         : "an operator is missing before this number. Add one, such as *.");
}

enum saddle_status parser_close(struct parser *parser, const struct token *open)
{
    const char *closing = open->kind == TOKEN_OPEN          ? ")"
                          : open->kind == TOKEN_OPEN_SQUARE ? "]"
                                                            : "}";
    const struct token *token = &parser->token;
    if (*token->start == *closing)
        return parser_advance(parser);
    if (token->kind == TOKEN_END || strchr(")]}", *token->start))
        return FAIL_AT(parser->error, open, "this \"%c\" is never closed. Add a \"%s\".",
                       *open->start, closing);
    return refuse_leftover(parser);
}

enum saddle_status parser_descend(struct parser *parser)
{
    if (parser->depth++ <= FORMULA_MAX_DEPTH)
        return SADDLE_OK;
    return FAIL_AT(parser->error, &parser->token,
                   "the formula is nested more than %d deep. Flatten it.", FORMULA_MAX_DEPTH);
}

/* x[0], x[1] and x[2], as in FEniCS. */
static enum saddle_status parse_index(struct parser *parser, formula *result)
{
    const struct token open = parser->token;
    TRY(parser_advance(parser));
    const double axis = parser->token.value;
    if (parser->token.kind != TOKEN_NUMBER || parser->token.length != 1 ||
        axis >= parser->graph->dimension)
        return FAIL_AT(parser->error, &open,
                       "the coordinates of a %s. For a product, use round brackets.",
                       parser->graph->dimension == 3 ? "3D problem are x[0], x[1] and x[2]"
                                                     : "2D problem are x[0] and x[1]");
    *result = graph_leaf(parser->graph, OP_COORDINATE, axis);
    TRY(parser_advance(parser));
    return parser_close(parser, &open);
}

static enum saddle_status parse_name(struct parser *parser, formula *result)
{
    const struct token name = parser->token;
    const struct function *function = NULL;
    TRY(parser_advance(parser));
    TRY(name_resolve(parser->graph, &name, &function, result));
    if (function)
        return parse_call(parser, &name, function, result);
    const bool is_point =
        strcasecmp(name.name, "x") == 0 && !name_is_parameter(parser->graph, name.name);
    return is_point && parser->token.kind == TOKEN_OPEN_SQUARE ? parse_index(parser, result)
                                                               : SADDLE_OK;
}

static enum saddle_status parse_atom(struct parser *parser, formula *result)
{
    const struct token token = parser->token;
    switch (token.kind) {
    case TOKEN_NUMBER:
        *result = formula_number(parser->graph, token.value);
        return parser_advance(parser);
    case TOKEN_NAME:
        return parse_name(parser, result);
    case TOKEN_OPEN:
        TRY(parser_advance(parser));
        TRY(parse_choice(parser, result));
        return parser_close(parser, &token);
    case TOKEN_OPEN_SQUARE:
    case TOKEN_OPEN_CURLY:
        return refuse_leftover(parser);
    case TOKEN_END:
        return FAIL_AT(parser->error, &token,
                       "the formula ends too soon. Add a number, a name or a \"(\".");
    default:
        return FAIL_AT(parser->error, &token,
                       "a number, a name or a \"(\" must come before this \"%.*s\".%s",
                       token.kind == TOKEN_SUPERSCRIPT ? 5 : token.length,
                       token.kind == TOKEN_SUPERSCRIPT ? "power" : token.start,
                       token.kind == TOKEN_OR ? " Write abs(a) for a magnitude." : "");
    }
}

/* Mathematica's E^x. With any other E, a modulus is more likely to have been forgotten. */
static bool at_power_of_e(const struct parser *parser)
{
    struct token next = parser->token;
    struct saddle_error ignored;
    return strcmp(next.name, "E") == 0 && !next.qualified &&
           !name_is_parameter(parser->graph, "E") && token_advance(&next, &ignored) == SADDLE_OK &&
           next.kind == TOKEN_POWER;
}

static enum saddle_status parse_power(struct parser *parser, formula *result)
{
    const struct token base = parser->token;
    const bool of_e = at_power_of_e(parser);
    *result = of_e ? formula_number(parser->graph, M_E) : ZERO;
    TRY(of_e ? parser_advance(parser) : parse_atom(parser, result));
    parser->after_exponent = false;
    if (parser->token.kind == TOKEN_SUPERSCRIPT) {
        *result = formula_raise(parser->graph, *result, parser->token.value);
        return parser_advance(parser);
    }
    if (parser->token.kind != TOKEN_POWER)
        return SADDLE_OK;
    formula exponent;
    TRY(parser_advance(parser));
    const bool bracketed = parser->token.kind == TOKEN_OPEN;
    TRY(parse_factor(parser, &exponent));
    if (of_e && formula_is_constant(parser->graph, exponent, NULL))
        return FAIL_AT(parser->error, &base,
                       "\"E\" is not known. Write exp(2) for E^2, or add E to the parameters.");
    parser->after_exponent = !bracketed && formula_is_constant(parser->graph, *result, NULL);
    *result = formula_apply(parser->graph, OP_POWER, *result, exponent, ZERO);
    return SADDLE_OK;
}

/* Every way to nest but a choice passes through here. */
static enum saddle_status parse_factor(struct parser *parser, formula *result)
{
    TRY(parser_descend(parser));
    const struct token sign = parser->token;
    if (sign.kind == TOKEN_PLUS || sign.kind == TOKEN_MINUS || sign.kind == TOKEN_NOT) {
        TRY(parser_advance(parser));
        TRY(parse_factor(parser, result));
        if (sign.kind == TOKEN_MINUS)
            *result = formula_negate(parser->graph, *result);
        if (sign.kind == TOKEN_NOT) { /* !x < 1 means one thing in C, and another in Mathematica */
            TRY(parser_require_condition(parser, &sign, *result));
            *result = formula_not(parser->graph, *result);
        }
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
            TRY(parser_advance(parser));
        else if ((kind == TOKEN_NAME && !parser_at_joining_word(parser)) || kind == TOKEN_OPEN)
            TRY(check_juxtaposition(parser, divides));
        else
            return SADDLE_OK;
        formula factor;
        TRY(parse_factor(parser, &factor));
        divides = kind == TOKEN_DIVIDE;
        *result = (divides ? formula_divide : formula_multiply)(parser->graph, *result, factor);
    }
}

enum saddle_status parse_sum(struct parser *parser, formula *result)
{
    TRY(parse_product(parser, result));
    while (parser->token.kind == TOKEN_PLUS || parser->token.kind == TOKEN_MINUS) {
        const bool adds = parser->token.kind == TOKEN_PLUS;
        formula term;
        TRY(parser_advance(parser));
        TRY(parse_product(parser, &term));
        *result = (adds ? formula_add : formula_subtract)(parser->graph, *result, term);
    }
    return SADDLE_OK;
}

enum saddle_status formula_parse(struct formula_graph *graph, const char *text, formula *result)
{
    struct parser parser = {.graph = graph, .error = graph->arena->error};
    for (const struct stand_in *known = graph->stand_ins; known; known = known->next)
        if (known->text == text) {
            *result = known->value;
            return formula_graph_status(graph);
        }
    if (strnlen(text, FORMULA_MAX_LENGTH + 1) > FORMULA_MAX_LENGTH)
        return FAIL(parser.error, SADDLE_INVALID_INPUT,
                    "The formula is longer than %d bytes. Shorten it.", FORMULA_MAX_LENGTH);
    parser.token = token_before(text);
    TRY(parser_advance(&parser));
    if (parser.token.kind == TOKEN_END)
        return FAIL_AT(parser.error, &parser.token, "the formula is empty. Write 0 for nothing.");
    TRY(parse_choice(&parser, result));
    return parser.token.kind == TOKEN_END ? formula_graph_status(graph) : refuse_leftover(&parser);
}
