/* The loosest rules of the grammar: choices, logic and comparisons. */
#include "solver/formula/parser.h"

#include <string.h>

/* A parameter of the same name comes first. */
static bool at_word(const struct parser *parser, const char *word)
{
    return parser->token.kind == TOKEN_NAME && strcmp(parser->token.name, word) == 0 &&
           !parser->token.qualified && !name_is_parameter(parser->graph, word);
}

bool parser_opens_list(struct token token)
{
    struct saddle_error ignored;
    if (token.kind != TOKEN_OPEN)
        return false;
    for (int depth = 1; depth > 0 && token_advance(&token, &ignored) == SADDLE_OK;) {
        const enum token_kind kind = token.kind;
        if (kind == TOKEN_END || (kind == TOKEN_COMMA && depth == 1))
            return kind == TOKEN_COMMA;
        depth += kind == TOKEN_OPEN || kind == TOKEN_OPEN_SQUARE;
        depth -= kind == TOKEN_CLOSE || kind == TOKEN_CLOSE_SQUARE;
    }
    return false;
}

/* Python's, and not the function of the same name, as in 2 if(x < 0, a, b). */
static bool at_infix_if(const struct parser *parser)
{
    struct token next = parser->token;
    struct saddle_error ignored;
    return at_word(parser, "if") && token_advance(&next, &ignored) == SADDLE_OK &&
           next.kind != TOKEN_OPEN_SQUARE && !parser_opens_list(next);
}

bool parser_at_joining_word(const struct parser *parser)
{
    return at_word(parser, "and") || at_word(parser, "or") || at_word(parser, "else") ||
           at_infix_if(parser);
}

enum saddle_status parser_require_condition(const struct parser *parser, const struct token *sign,
                                            formula operand)
{
    if (formula_is_condition(parser->graph, operand))
        return SADDLE_OK;
    return FAIL_AT(parser->error, sign, "\"%.*s\" is for conditions, such as (x < 1).%s",
                   sign->length, sign->start,
                   sign->kind == TOKEN_OR ? " Write abs(a) for a magnitude." : "");
}

/* The languages disagree on a == b < c. A whole formula y == x^2 is likely meant as an equation. */
static enum saddle_status parse_equality(struct parser *parser, formula *result)
{
    const struct token sign = parser->token;
    formula right;
    TRY(parser_advance(parser));
    TRY(parse_sum(parser, &right));
    if (parser->token.kind >= TOKEN_EQUAL)
        return FAIL_AT(parser->error, &parser->token, "this chain is unclear. Add brackets.");
    *result = formula_equal(parser->graph, *result, right);
    if (sign.kind == TOKEN_UNEQUAL)
        *result = formula_not(parser->graph, *result);
    else if (parser->token.kind == TOKEN_END && !parser->has_logic)
        return FAIL_AT(parser->error, &sign,
                       "a formula is not an equation. Give only the right-hand side, or test with "
                       "room for round-off, as in abs(x - 1) < 1e-9.");
    return SADDLE_OK;
}

/* a < b < c holds where both a < b and b < c do. */
static enum saddle_status parse_comparison(struct parser *parser, formula *result)
{
    TRY(parse_sum(parser, result));
    if (parser->token.kind == TOKEN_EQUAL || parser->token.kind == TOKEN_UNEQUAL)
        return parse_equality(parser, result);
    formula left = *result, holds = ONE;
    while (parser->token.kind >= TOKEN_LESS) {
        const enum token_kind kind = parser->token.kind;
        const bool strict = kind == TOKEN_LESS || kind == TOKEN_GREATER;
        const bool ascending = kind == TOKEN_LESS || kind == TOKEN_AT_MOST;
        formula right;
        TRY(parser_advance(parser));
        TRY(parse_sum(parser, &right));
        const formula link =
            formula_apply(parser->graph, strict ? OP_LESS : OP_AT_MOST, ascending ? left : right,
                          ascending ? right : left, ZERO);
        *result = holds = formula_multiply(parser->graph, holds, link);
        left = right;
    }
    return SADDLE_OK;
}

static enum saddle_status parse_negation(struct parser *parser, formula *result)
{
    int count = 0;
    for (; at_word(parser, "not"); count++)
        TRY(parser_advance(parser));
    TRY(parse_comparison(parser, result));
    while (count-- > 0)
        *result = formula_not(parser->graph, *result);
    return SADDLE_OK;
}

/* The rules `either` and `both`, by the kind of their sign. On other numbers than 1 and 0, only &&
 * and || mean the same everywhere; and 2|x|+1 must not pass for logic. */
static enum saddle_status parse_joined(struct parser *parser, enum token_kind kind, formula *result)
{
    const bool is_or = kind == TOKEN_OR;
    TRY(is_or ? parse_joined(parser, TOKEN_AND, result) : parse_negation(parser, result));
    while (parser->token.kind == kind || at_word(parser, is_or ? "or" : "and")) {
        const struct token sign = parser->token;
        formula right;
        parser->has_logic = true;
        TRY(parser_advance(parser));
        if (sign.kind == TOKEN_NAME || sign.length == 1)
            TRY(parser_require_condition(parser, &sign, *result));
        TRY(is_or ? parse_joined(parser, TOKEN_AND, &right) : parse_negation(parser, &right));
        if (sign.kind == TOKEN_NAME || sign.length == 1)
            TRY(parser_require_condition(parser, &sign, right));
        *result = (is_or ? formula_or : formula_and)(parser->graph, *result, right);
    }
    return SADDLE_OK;
}

enum saddle_status parse_choice(struct parser *parser, formula *result)
{
    formula first, second, otherwise;
    TRY(parse_joined(parser, TOKEN_OR, &first));
    *result = first;
    const struct token sign = parser->token;
    const bool as_in_c = sign.kind == TOKEN_QUESTION;
    if (!as_in_c && !at_infix_if(parser))
        return SADDLE_OK;
    TRY(parser_descend(parser));
    TRY(parser_advance(parser));
    TRY(as_in_c ? parse_choice(parser, &second) : parse_joined(parser, TOKEN_OR, &second));
    if (as_in_c ? parser->token.kind != TOKEN_COLON : !at_word(parser, "else"))
        return FAIL_AT(parser->error, &sign, "this choice lacks its other value. Write %s.",
                       as_in_c ? "x < 0 ? a : b" : "a if x < 0 else b, or if(x < 0, a, b)");
    TRY(parser_advance(parser));
    TRY(parse_choice(parser, &otherwise));
    parser->depth--;
    *result = formula_apply(parser->graph, OP_SELECT, as_in_c ? first : second,
                            as_in_c ? second : first, otherwise);
    return SADDLE_OK;
}
