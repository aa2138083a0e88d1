/* The reasons for which a result may be wrong. Each check in this folder can raise one kind. */
#ifndef SOLVER_CHECKS_DOUBTS_H
#define SOLVER_CHECKS_DOUBTS_H

#include <stdbool.h>

enum doubt {
    DOUBT_MASS_BALANCE,
    DOUBT_ITERATION_ERROR,
    DOUBT_UNRESOLVED_DATA,
    DOUBT_NOT_CONVERGING,
    DOUBT_FACETED_BOUNDARY,
    DOUBT_UNUSED_CONDITION,
    DOUBT_KINDS
};

struct doubts {
    char messages[DOUBT_KINDS][512]; /* the figure and the cure; empty where the check holds */
};

/* A stable name, such as "mass-balance". */
const char *doubt_code(enum doubt doubt);

/* The first message of a kind stands. */
void doubt_raise(struct doubts *doubts, enum doubt doubt, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

static inline bool doubt_stands(const struct doubts *doubts, enum doubt doubt)
{
    return doubts->messages[doubt][0] != '\0';
}

/* DOUBT_KINDS if none stands. */
enum doubt doubts_first(const struct doubts *doubts);

#endif
