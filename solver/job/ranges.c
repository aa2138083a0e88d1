#include "solver/job/ranges.h"

#include <math.h>
#include <stdio.h>

const struct range range_positive = {0, INFINITY, .above = true, .below = true};
const struct range range_threads = {1, 1024, .whole = true};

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
