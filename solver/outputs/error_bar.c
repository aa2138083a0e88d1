#include "solver/outputs/error_bar.h"

#include <math.h>
#include <stddef.h>

/* Shares of a quantity's scale: the round-off that it always has, and that a solve may amplify. */
static const double least_round_off = 1e-15, most_round_off = 1e-10;

/* Roache's factor for an order that has been observed (Verification and Validation in
 * Computational Science and Engineering, 1998). */
static const double safety = 1.25;

/* Changes that fall more slowly cannot be told from a logarithm's, which has no limit. */
static const double least_order = 0.1;

/* The last few changes between levels, the latest first. */
struct changes {
    double at[4];
    int count;
};

double observation_blur(const struct observation *level)
{
    return 4 * (level[0].noise + level[-1].noise) + most_round_off * level->scale +
           1e-14 * fabs(level->value);
}

/* NaN if the change has turned round. */
static double order_at(const struct changes *changes, int age)
{
    return log2(changes->at[age + 1] / changes->at[age]);
}

static double tail(double change, double order)
{
    return change / (exp2(order) - 1);
}

/* An average of the fields converges at up to twice their order. */
static bool is_steady(const struct changes *changes, double field_order)
{
    const double order = order_at(changes, 0);
    if (!(order >= least_order && order <= 2 * field_order + 0.5))
        return false;
    return changes->count < 3 || fabs(order - order_at(changes, 1)) <= 0.1 + 0.25 * order;
}

/* A change may be small by chance, so the earlier ones have a say, as if they had gone on falling
 * at their mean order. NaN if they do not fall. */
static double irregular_error(const struct changes *changes, double field_order)
{
    double order = -INFINITY, largest = 0;
    for (int age = 1; age < changes->count; age++)
        order = fmax(order, log2(fabs(changes->at[age] / changes->at[0])) / age);
    if (!(order >= least_order))
        return NAN;
    order = fmin(order, field_order);
    for (int age = 0; age < changes->count && age < 3; age++)
        largest = fmax(largest, fabs(changes->at[age]) * exp2(-age * (order + 1)));
    return changes->at[0] * changes->at[1] > 0 ? fmax(largest, tail(largest, order)) : largest;
}

struct error_bar error_bar_of(const struct observation *levels, int count, double field_order)
{
    const struct observation *last = &levels[count - 1];
    struct error_bar bar = {last->value, NAN, NAN, NAN, BEHAVIOUR_TOO_FEW_LEVELS};
    struct changes changes = {.count = 0};
    for (const struct observation *level = last;
         level > levels && changes.count < 4 && isfinite(level[0].sharp - level[-1].sharp); level--)
        changes.at[changes.count++] = level[0].sharp - level[-1].sharp;
    if (!isfinite(last->value))
        bar.behaviour = BEHAVIOUR_NO_VALUE;
    if (changes.count < ERROR_BAR_LEVELS - 1)
        return bar;

    const double change = changes.at[0];
    if (fabs(change) <= observation_blur(last) &&
        fabs(changes.at[1]) <= observation_blur(last - 1)) {
        bar.behaviour = BEHAVIOUR_EXACT;
        bar.extrapolated = last->sharp;
        bar.estimate = fabs(change);
    } else if (fabs(change) > last[0].noise + last[-1].noise && is_steady(&changes, field_order)) {
        bar.behaviour = BEHAVIOUR_STEADY;
        bar.order = order_at(&changes, 0);
        bar.extrapolated = last->sharp + tail(change, bar.order);
        bar.estimate = safety * fabs(tail(change, bar.order));
    } else {
        bar.estimate = irregular_error(&changes, field_order);
        bar.behaviour = isnan(bar.estimate) ? BEHAVIOUR_UNSETTLED : BEHAVIOUR_IRREGULAR;
    }
    bar.estimate += fabs(last->value - last->sharp) + last->noise +
                    least_round_off * (last->scale + fabs(last->value));
    return bar;
}

const char *error_bar_note(const struct error_bar *bar)
{
    static const char *const notes[] = {
        [BEHAVIOUR_STEADY] = NULL,
        [BEHAVIOUR_EXACT] = "the same on every level",
        [BEHAVIOUR_IRREGULAR] = "no steady order: a rough estimate",
        [BEHAVIOUR_UNSETTLED] = "no estimate: the changes do not fall",
        [BEHAVIOUR_TOO_FEW_LEVELS] = "no estimate: it takes three levels",
        [BEHAVIOUR_NO_VALUE] = "no value",
    };
    return notes[bar->behaviour];
}
