/* The error of a quantity, from its values on successive levels.
 *
 * If the errors fall like h^order, so do the changes d between levels, and the last value lacks
 * d / (2^order - 1) of the limit: Richardson's extrapolation, with the order that is observed. */
#ifndef SOLVER_OUTPUTS_ERROR_BAR_H
#define SOLVER_OUTPUTS_ERROR_BAR_H

#include <stdbool.h>

enum { ERROR_BAR_LEVELS = 3 }; /* the fewest that show an order */

/* A quantity on one level. */
struct observation {
    double value; /* as it is reported */
    double sharp; /* the best that is known of the discrete solution's; often the same */
    double noise; /* the iteration error that `sharp` may still have */
    double scale; /* see readings_scale() */
};

enum behaviour {
    BEHAVIOUR_STEADY,
    BEHAVIOUR_EXACT,     /* the levels agree, but for round-off and the iteration */
    BEHAVIOUR_IRREGULAR, /* the changes fall, but they oscillate or have no steady order */
    /* These have no estimate. */
    BEHAVIOUR_UNSETTLED,
    BEHAVIOUR_TOO_FEW_LEVELS,
    BEHAVIOUR_NO_VALUE,
};

/* What is unknown is NaN. */
struct error_bar {
    double value, extrapolated, order;
    double estimate; /* of the error of `value` */
    enum behaviour behaviour;
};

/* What the fields, whose errors fall more steadily than any one number's, say of a quantity. */
struct expectation {
    double element_order, field_order; /* in energy: at best, and as observed (or NaN) */
    bool bounded;                      /* by the energy, so that it converges if the fields do */
    bool pointwise; /* its error depends on where in a cell the point falls, and so scatters */
    double gain;    /* the order that it has beyond the fields' */
    /* A continuous pressure stands for one that jumps. That leaves an error of first order, which
     * may still lie hidden below one that falls faster. */
    bool misses_jump;
    /* A jump in the data cuts cells. Its error is of first order too, and scatters. */
    bool cuts_cells;
};

/* Of the last of `count` observations. */
struct error_bar error_bar_of(const struct observation *levels, int count,
                              const struct expectation *expected);

/* The most that round-off and the iteration may have added to the change that led to a level. */
double observation_blur(const struct observation *level);

/* Why there is no order; NULL if there is one. */
const char *error_bar_note(const struct error_bar *bar);

#endif
