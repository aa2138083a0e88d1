#include "solver/job/ranges.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>

const struct range range_positive = {0, INFINITY, .above = true, .below = true};
const struct range range_level = {0, JOB_MAX_LEVEL, .whole = true};
const struct range range_quadrant = {1, 4, .whole = true};
const struct range range_grading = {.least = 0.001, .most = 1};
const struct range range_steps = {1, 10000, .whole = true};
const struct range range_tolerance = {0, 1, .below = true};
const struct range range_seed = {0, INT_MAX, .whole = true};
const struct range range_order = {.least = 0, .most = 10};
const struct range range_target = {0, 1, .above = true, .below = true};
const struct range range_threads = {1, 1024, .whole = true};
const struct range range_iterations = {1, 1000000, .whole = true};
const struct range range_memory = {.least = 1, .most = 1e9};

bool range_holds(const struct range *range, double value)
{
    return (range->above ? value > range->least : value >= range->least) &&
           (range->below ? value < range->most : value <= range->most) &&
           (!range->whole || value == trunc(value));
}

struct range_text range_text(const struct range *range)
{
    struct range_text result;
    const char *number = range->whole ? "a whole number" : "a number";
    const char *lower = range->above ? "above" : "from";
    const char *upper = range->above ? "and below" : "to below";
    if (isinf(range->most))
        snprintf(result.text, sizeof result.text, "%s %s %.10g", number, lower, range->least);
    else
        snprintf(result.text, sizeof result.text, "%s %s %.10g %s %.10g", number, lower,
                 range->least, range->below ? upper : "to", range->most);
    return result;
}
