/* Cuts the UTF-8 text of a formula into tokens. Signs that mean the same give the same token. */
#ifndef SOLVER_FORMULA_TOKEN_H
#define SOLVER_FORMULA_TOKEN_H

#include "solver/formula/formula.h"

enum token_kind {
    TOKEN_END,
    TOKEN_NUMBER,
    TOKEN_NAME,
    TOKEN_SUPERSCRIPT, /* a whole exponent, as in x² */
    TOKEN_PLUS,
    TOKEN_MINUS,
    TOKEN_TIMES,
    TOKEN_DIVIDE,
    TOKEN_POWER,
    TOKEN_OPEN,
    TOKEN_CLOSE,
    TOKEN_OPEN_SQUARE,
    TOKEN_CLOSE_SQUARE,
    TOKEN_OPEN_CURLY,
    TOKEN_CLOSE_CURLY,
    TOKEN_COMMA,
    TOKEN_QUESTION,
    TOKEN_COLON,
    TOKEN_AND,
    TOKEN_OR,
    TOKEN_NOT,
    TOKEN_EQUAL, /* the comparisons come last */
    TOKEN_UNEQUAL,
    TOKEN_LESS,
    TOKEN_AT_MOST,
    TOKEN_GREATER,
    TOKEN_AT_LEAST,
};

struct token {
    enum token_kind kind;
    const char *start;
    int length;     /* in bytes */
    int position;   /* in characters, from 1 */
    bool spaced;    /* follows white space */
    bool qualified; /* a name that came after a library's, as in np.sin */
    double value;
    char name[FORMULA_MAX_NAME + 1]; /* "pi" for π */
};

/* What comes before the first token of `text`. */
static inline struct token token_before(const char *text)
{
    return (struct token){.start = text, .position = 1};
}

enum saddle_status token_advance(struct token *token, struct saddle_error *error);

/* `return FAIL_AT(error, &token, "...")` refuses a formula, and says where. */
#define FAIL_AT(error, token, ...) (token_blame(error, token, __VA_ARGS__), SADDLE_INVALID_INPUT)

void token_blame(struct saddle_error *error, const struct token *token, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
