/* The names of a job's choices. Each list ends with a NULL name. */
#ifndef SOLVER_JOB_CHOICES_H
#define SOLVER_JOB_CHOICES_H

#include "solver/base/status.h"

/* A set of choices has the bit CHOICE(value) for each. */
#define CHOICE(value) (1U << (value))
#define ALL_CHOICES (~0U)

struct choice {
    const char *name;
    int value;
    const char *title;
    const char *description; /* may be NULL */
    const char *alias;       /* may be NULL */
};

extern const struct choice problem_choices[], condition_choices[], domain_choices[],
    pattern_choices[], element_choices[], algorithm_choices[], inner_choices[], report_choices[],
    velocity_choices[], krylov_choices[], smoother_choices[], pressure_choices[], cycle_choices[],
    schur_choices[], acceleration_choices[], start_choices[], measure_choices[], residual_choices[];

/* NULL for a value that is not listed. */
const char *choice_name(const struct choice *choices, int value);

/* "a, b or c", for use as `choice_list(choices, set).text`. */
struct choice_list {
    char text[256];
};
struct choice_list choice_list(const struct choice *choices, unsigned set);

#endif
