/* The arguments of a function, in round brackets or in Mathematica's square ones. */
#include "solver/formula/dialects.h"
#include "solver/formula/parser.h"

#include <math.h>

static const char *example_for(const struct function *function)
{
    static const char *const examples[MOST_ARGUMENTS + 1] = {"(a, x < 0), (b, True)", "x", "x, y",
                                                             "x < 0, 1, 2"};
    return examples[function->arity];
}

static bool at(const struct parser *parser, enum token_kind kind)
{
    return parser->token.kind == kind;
}

/* With the bracket or comma before it still to be taken. */
static enum saddle_status parse_argument(struct parser *parser, formula *result)
{
    TRY(parser_advance(parser));
    return parse_choice(parser, result);
}

static enum saddle_status parse_any_number(struct parser *parser, const struct function *function,
                                           formula *result)
{
    TRY(parse_argument(parser, result));
    formula pair[MOST_ARGUMENTS] = {*result, *result};
    *result = function_apply(parser->graph, function, pair); /* of one value, if no more follow */
    while (at(parser, TOKEN_COMMA)) {
        TRY(parse_argument(parser, &pair[1]));
        *result = pair[0] = function_apply(parser->graph, function, pair);
    }
    return SADDLE_OK;
}

static enum saddle_status parse_counted(struct parser *parser, const struct function *function,
                                        formula *result)
{
    const bool square = at(parser, TOKEN_OPEN_SQUARE);
    formula arguments[MOST_ARGUMENTS] = {ZERO};
    int count = 0;
    do {
        TRY(parse_argument(parser, &arguments[count++]));
        if (square && at(parser, TOKEN_COMMA) && dialect_with_two_arguments(function))
            function = dialect_with_two_arguments(function);
    } while (count < function->arity && at(parser, TOKEN_COMMA));
    if (function->takes == TAKES_ONE_FEWER && count == function->arity - 1)
        arguments[count++] = formula_number(parser->graph, function->usual);
    const bool closes = at(parser, TOKEN_CLOSE) || at(parser, TOKEN_CLOSE_SQUARE);
    if (at(parser, TOKEN_COMMA) || (closes && count < function->arity))
        return FAIL_AT(parser->error, &parser->token, "%s takes %d argument%s, as in %s(%s).%s",
                       function->name, function->arity, function->arity == 1 ? "" : "s",
                       function->name, example_for(function),
                       closes ? "" : " Write decimals with a point.");
    *result = function_apply(parser->graph, function, arguments);
    return SADDLE_OK;
}

/* The pieces so far: where one of their conditions holds, and the value of the first that does. */
struct pieces {
    formula covered, value;
};

static void add_piece(struct formula_graph *graph, struct pieces *pieces, formula value,
                      formula condition)
{
    pieces->value = formula_apply(graph, OP_SELECT, pieces->covered, pieces->value, value);
    pieces->covered = formula_or(graph, pieces->covered, condition);
}

static enum saddle_status refuse_pieces(const struct parser *parser)
{
    return FAIL_AT(parser->error, &parser->token,
                   "write the pieces as in Piecewise((a, x < 0), (b, True)), "
                   "Piecewise[{{a, x < 0}}, b] or piecewise(x < 0, a, b).");
}

/* SymPy's (value, condition), ... or Mathematica's {value, condition}, ... */
static enum saddle_status parse_pairs(struct parser *parser, enum token_kind bracket,
                                      struct pieces *pieces)
{
    do {
        formula value, condition;
        TRY(parser_advance(parser));
        if (!at(parser, bracket))
            return refuse_pieces(parser);
        const struct token open = parser->token;
        TRY(parse_argument(parser, &value));
        if (!at(parser, TOKEN_COMMA))
            return refuse_pieces(parser);
        TRY(parse_argument(parser, &condition));
        TRY(parser_close(parser, &open));
        add_piece(parser->graph, pieces, value, condition);
    } while (at(parser, TOKEN_COMMA));
    return SADDLE_OK;
}

/* MATLAB's condition, value, ..., and perhaps a last value. */
static enum saddle_status parse_alternating(struct parser *parser, struct pieces *pieces,
                                            formula *otherwise)
{
    do {
        const struct token before = parser->token;
        formula condition, value;
        TRY(parse_argument(parser, &condition));
        if (!at(parser, TOKEN_COMMA) && before.kind == TOKEN_COMMA) {
            *otherwise = condition;
            return SADDLE_OK;
        }
        if (!at(parser, TOKEN_COMMA) || !formula_is_condition(parser->graph, condition))
            return refuse_pieces(parser);
        TRY(parse_argument(parser, &value));
        add_piece(parser->graph, pieces, value, condition);
    } while (at(parser, TOKEN_COMMA));
    return SADDLE_OK;
}

/* Where no condition holds, the value is 0 in Mathematica, and undefined in SymPy and MATLAB. */
static enum saddle_status parse_pieces(struct parser *parser, formula *result)
{
    struct pieces pieces = {ZERO, ZERO};
    formula otherwise = formula_number(parser->graph, NAN);
    struct token first = parser->token;
    TRY(token_advance(&first, parser->error));
    if (first.kind == TOKEN_OPEN_CURLY) {
        TRY(parser_advance(parser));
        TRY(parse_pairs(parser, TOKEN_OPEN_CURLY, &pieces));
        TRY(parser_close(parser, &first));
        otherwise = ZERO;
        if (at(parser, TOKEN_COMMA))
            TRY(parse_argument(parser, &otherwise));
    } else if (parser_opens_list(first)) {
        TRY(parse_pairs(parser, TOKEN_OPEN, &pieces));
    } else {
        TRY(parse_alternating(parser, &pieces, &otherwise));
    }
    *result = formula_apply(parser->graph, OP_SELECT, pieces.covered, pieces.value, otherwise);
    return SADDLE_OK;
}

enum saddle_status parse_call(struct parser *parser, const struct token *name,
                              const struct function *function, formula *result)
{
    const struct token open = parser->token;
    if (open.kind == TOKEN_POWER || open.kind == TOKEN_SUPERSCRIPT)
        return FAIL_AT(parser->error, &open, "put the power after the brackets, as in %s(%s)^2.",
                       function->name, example_for(function));
    if (open.kind != TOKEN_OPEN && open.kind != TOKEN_OPEN_SQUARE)
        return FAIL_AT(parser->error, name, "%s is a function and needs brackets, as in %s(%s).",
                       function->name, function->name, example_for(function));
    if (function->takes == TAKES_PIECES)
        TRY(parse_pieces(parser, result));
    else if (function->takes == TAKES_ANY_NUMBER)
        TRY(parse_any_number(parser, function, result));
    else
        TRY(parse_counted(parser, function, result));
    return parser_close(parser, &open);
}
