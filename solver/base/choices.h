/* The named values of an enum, as a spec spells them. */
#ifndef SOLVER_BASE_CHOICES_H
#define SOLVER_BASE_CHOICES_H

#include "solver/base/status.h"

/* A set of choices has the bit CHOICE(value) for each, so values are below MAX_CHOICES. */
enum { MAX_CHOICES = 32 };
#define CHOICE(value) (1U << (value))
#define ALL_CHOICES (~0U)

struct choice {
    const char *name, *title;
    const char *description; /* may be NULL */
    const char *alias;       /* may be NULL */
    unsigned traits;         /* of a problem, domain or algorithm: they decide its options */
};

/* A view of an array whose index is the value, and whose rows begin with a `struct choice`. */
struct choices {
    const void *rows;
    size_t row_size;
    int count; /* with the values that have no name, as 0 mostly has */
};

/* Initializers: for an array that exists, and for rows such as `[VALUE] = {"name", ...}`. */
#define CHOICES_OF(array)                                                                          \
    {                                                                                              \
        array, sizeof((array)[0]), COUNT_OF(array)                                                 \
    }
#define CHOICES(...) CHOICES_OF(((const struct choice[]){__VA_ARGS__}))

/* NULL for a value that has no name. */
const struct choice *choice_at(const struct choices *choices, int value);

/* The value must have a name. */
const char *choice_name(const struct choices *choices, int value);

/* The set of the choices that have any of these traits. */
unsigned choices_with(const struct choices *choices, unsigned traits);

/* "a, b or c", for use as `choice_list(choices, set).text`. */
struct choice_list {
    char text[256];
};
struct choice_list choice_list(const struct choices *choices, unsigned set);

#endif
