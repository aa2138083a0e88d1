/* A recursive-descent parser, with one function for each rule of the grammar:
 *
 *     choice     = either ["?" choice ":" choice | "if" either "else" choice]     parse_logic.c
 *     either     = both {("or" | "||" | "|") both}
 *     both       = negation {("and" | "&&" | "&") negation}
 *     negation   = "not" negation | comparison
 *     comparison = sum {("<" | "<=" | ">" | ">=") sum} | sum ("==" | "!=") sum
 *     sum        = product {("+" | "-") product}                                  parse.c
 *     product    = factor {["*" | "/"] factor}
 *     factor     = ("+" | "-" | "!") factor | power
 *     power      = atom [superscript | "^" factor]
 *     atom       = number | variable | "x[" digit "]" | call | "(" choice ")"
 *     call       = function ("(" arguments ")" | "[" arguments "]")               parse_call.c
 */
#ifndef SOLVER_FORMULA_PARSER_H
#define SOLVER_FORMULA_PARSER_H

#include "solver/formula/names.h"

struct parser {
    struct formula_graph *graph;
    struct saddle_error *error;
    struct token token; /* the next one, not yet taken */
    int depth;
    bool after_exponent; /* the last factor was a constant to a power, as in e^2 */
    bool has_logic;      /* an "and" or an "or" has been read */
};

static inline enum saddle_status parser_advance(struct parser *parser)
{
    return token_advance(&parser->token, parser->error);
}

/* Counts one more level of nesting, which the caller takes off again. */
enum saddle_status parser_descend(struct parser *parser);

/* Takes the bracket that matches `open`. */
enum saddle_status parser_close(struct parser *parser, const struct token *open);

/* Whether the token is a "(" whose contents are a list, with a comma. */
bool parser_opens_list(struct token token);

/* Whether the next token is a word that joins two formulas, such as "and". */
bool parser_at_joining_word(const struct parser *parser);

/* Refuses an operand of a logical sign unless it is plainly 1 or 0, as a comparison is. */
enum saddle_status parser_require_condition(const struct parser *parser, const struct token *sign,
                                            formula operand);

enum saddle_status parse_choice(struct parser *parser, formula *result);
enum saddle_status parse_sum(struct parser *parser, formula *result);

/* With the name taken. */
enum saddle_status parse_call(struct parser *parser, const struct token *name,
                              const struct function *function, formula *result);

#endif
