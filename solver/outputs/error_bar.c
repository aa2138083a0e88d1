#include "solver/outputs/error_bar.h"

#include <math.h>

#include "solver/base/status.h"

/* Shares of a quantity's scale: the round-off that it always has, and that a solve may amplify. */
static const double least_round_off = 1e-15, most_round_off = 1e-10;

/* Roache's factor for an order that has been observed (Verification and Validation in
 * Computational Science and Engineering, 1998). */
static const double safety = 1.25;

/* Changes that fall more slowly cannot be told from a logarithm's, which has no limit. */
static const double least_order = 0.1, least_field_order = 0.25;

/* The last few changes between levels, the latest first. */
struct changes {
    double at[4];
    int count;
};

static double round_off(const struct observation *level)
{
    return most_round_off * level->scale + 1e-14 * fabs(level->value);
}

double observation_blur(const struct observation *level)
{
    return 4 * (level[0].noise + level[-1].noise) + round_off(level);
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

static bool drifts(const struct changes *changes, int age)
{
    return changes->at[age] * changes->at[age + 1] > 0;
}

/* The least order that the fields vouch for; NaN if they do not. */
static double assured_order(const struct changes *changes, const struct expectation *expected)
{
    if (!(expected->field_order >= least_field_order))
        return NAN;
    /* Changes that keep their sign and size may be those of an infinite value. */
    const bool runs_away =
        order_at(changes, 0) < least_order &&
        (changes->count > 2 ? order_at(changes, 1) < least_order : !expected->bounded);
    return runs_away ? NAN : fmin(expected->field_order, expected->element_order) + expected->gain;
}

/* An average of the fields converges at up to twice their order. Three levels show only one order,
 * which must at least be plausible. */
static bool is_steady(const struct changes *changes, const struct expectation *expected)
{
    const double order = order_at(changes, 0);
    if (!(order >= least_order && order <= 2 * expected->element_order + 0.5))
        return false;
    if (changes->count == 2)
        return !expected->cuts_cells && !(order < 0.75 * assured_order(changes, expected));
    return fabs(order - order_at(changes, 1)) <= 0.1 + 0.25 * order;
}

/* For changes without a steady order; NaN if nothing suggests that they fall. The last may be small
 * by chance, so the two before have a say, as if they had gone on falling. The changes to come add
 * up as a geometric series if they drift one way, and otherwise as independent ones. */
static double rough_error(const struct changes *changes, const struct expectation *expected)
{
    double order = assured_order(changes, expected), largest = 0;
    if (!expected->pointwise && isnan(order) && order_at(changes, 0) < least_order)
        return NAN;
    if (!expected->pointwise && order > 1)
        order = 1;
    for (int age = 1; age < changes->count; age++)
        order = fmax(order, log2(fabs(changes->at[age] / changes->at[0])) / age);
    if (!(order >= least_order))
        return NAN;
    order = fmin(order, expected->element_order + expected->gain);
    if (expected->pointwise && expected->misses_jump)
        order = fmin(order, 1);
    for (int age = 0; age < changes->count && age < 3; age++)
        largest = fmax(largest, fabs(changes->at[age]) * exp2(-age * (order + 0.5)));
    return fmax(largest * sqrt(tail(1, order)), drifts(changes, 0) ? tail(largest, order) : 0);
}

/* Values that swing to and fro by little have their limit near, whether or not the swings fall yet.
 * NaN for any others. */
static double slight_swing(const struct changes *changes, double scale)
{
    const double swing = fmax(fabs(changes->at[0]), fabs(changes->at[1]));
    return !drifts(changes, 0) && swing < 0.01 * scale ? swing : NAN;
}

/* For an error of first order whose factor differs from level to level. Any change may be small by
 * chance, so the largest counts, as if it had halved on each level since. */
static double scattered_error(const struct changes *changes)
{
    double largest = 0;
    for (int age = 0; age < changes->count; age++)
        largest = fmax(largest, fabs(changes->at[age]) * exp2(-age));
    return safety * largest;
}

struct error_bar error_bar_of(const struct observation *levels, int count,
                              const struct expectation *expected)
{
    const struct observation *last = &levels[count - 1];
    struct error_bar bar = {last->value, NAN, NAN, NAN, BEHAVIOUR_TOO_FEW_LEVELS};
    struct changes changes = {.count = 0};
    for (const struct observation *level = last;
         level > levels && changes.count < COUNT_OF(changes.at) &&
         isfinite(level[0].sharp - level[-1].sharp);
         level--)
        changes.at[changes.count++] = level[0].sharp - level[-1].sharp;
    if (!isfinite(last->value))
        bar.behaviour = BEHAVIOUR_NO_VALUE;
    if (changes.count < ERROR_BAR_LEVELS - 1)
        return bar;

    const double change = changes.at[0];
    const double blur = last->noise + round_off(last) + (changes.count > 2 ? 0 : last[-1].noise);
    if (fabs(change) > blur && is_steady(&changes, expected)) {
        bar.behaviour = BEHAVIOUR_STEADY;
        bar.order = order_at(&changes, 0);
        bar.extrapolated = last->sharp + tail(change, bar.order);
        const bool first_order = expected->misses_jump || expected->cuts_cells;
        bar.estimate = safety * fabs(tail(change, first_order ? fmin(bar.order, 1) : bar.order));
        if (expected->pointwise && changes.count == 2) /* its one order may be chance */
            bar.estimate = fmax(bar.estimate, rough_error(&changes, expected));
        bar.estimate += last->noise;
    } else if (fabs(change) <= observation_blur(last) &&
               fabs(changes.at[1]) <= observation_blur(last - 1)) {
        bar.behaviour = BEHAVIOUR_EXACT;
        bar.extrapolated = last->sharp;
        bar.estimate = fmax(fabs(change + (drifts(&changes, 0) ? changes.at[1] : 0)), last->noise);
    } else {
        const double rough = rough_error(&changes, expected);
        bar.estimate = (isnan(rough) ? slight_swing(&changes, last->scale) : rough) + last->noise;
        bar.behaviour = isnan(bar.estimate) ? BEHAVIOUR_UNSETTLED : BEHAVIOUR_IRREGULAR;
    }
    if (expected->cuts_cells && bar.behaviour != BEHAVIOUR_STEADY &&
        bar.estimate < scattered_error(&changes))
        bar.estimate = scattered_error(&changes);
    bar.estimate +=
        fabs(last->value - last->sharp) + least_round_off * (last->scale + fabs(last->value));
    return bar;
}

const char *error_bar_note(const struct error_bar *bar)
{
    static const char *const notes[] = {
        [BEHAVIOUR_STEADY] = NULL,
        [BEHAVIOUR_EXACT] = "the levels agree",
        [BEHAVIOUR_IRREGULAR] = "no steady order: a rough estimate",
        [BEHAVIOUR_UNSETTLED] = "no estimate: the changes do not fall",
        [BEHAVIOUR_TOO_FEW_LEVELS] = "no estimate: it takes three levels",
        [BEHAVIOUR_NO_VALUE] = "no value",
    };
    return notes[bar->behaviour];
}
