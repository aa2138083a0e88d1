#include "solver/outputs/series.h"

#include <string.h>

#include "solver/outputs/jumps.h"
#include "solver/outputs/sharpen.h"
#include "solver/problems/catalogue.h"

/* Rounds of sharpening on one level. Only a target is worth the latter number. */
enum { USUAL_ROUNDS = 2, MOST_ROUNDS = 8 };

/* Sharpening may cost several times what the method does, and takes more memory. Without a
 * target, a level with more unknowns gets one round at most, and only if it is one of the first
 * two.
 */
enum { MANY_UNKNOWNS = 300000 };

/* What a round leaves of the iteration error, beside how far it moved the quantity. */
static const double left_by_round = 0.2;

/* The iteration error's share of the last change between levels, and of a target. */
static const double change_share = 0.04, target_share = 0.1;

/* Its share of the scale of a quantity that is exact. */
static const double exact_share = 1e-5;

/* A lift or a flow across a line of symmetry hardly changes. Each quantity counts as changing by
 * this share of the most that one of its kind does. */
static const double kindred_share = 0.1;

bool series_may_sharpen(const struct job *job, int level, double unknowns)
{
    if (unknowns > MANY_UNKNOWNS && !job->target_quantity && level > job->first_level + 1)
        return false;
    return quantities_are_wanted(job) && sharpening_applies(job) &&
           (job->last_level == SADDLE_AUTO ||
            job->last_level - job->first_level + 1 >= ERROR_BAR_LEVELS);
}

enum saddle_status series_create(struct arena *arena, const struct job *job,
                                 const struct method *method, const struct level *level,
                                 struct series *series)
{
    *series = (struct series){.room = job->last_level - job->first_level + 1, .target = -1};
    TRY(gauges_create(arena, job, method, level, &series->gauges));
    const struct quantities *quantities = &series->gauges.quantities;
    if (job->target_quantity)
        series->target = quantities_find(quantities, job->target_quantity);
    TRY(ALLOCATE(arena, series->observations, (size_t)quantities->count * series->room));
    return ALLOCATE(arena, series->moves, quantities->count);
}

/* The change that led to the latest level, as far as it is the mesh's. NaN if the levels before
 * agreed: then the quantity is exact, and no iteration would be long enough to show a change. */
static double telling_change(const struct series *series, int q, double field_order)
{
    const struct observation *now = series_latest(series, q);
    const double change = fabs(now[0].sharp - now[-1].sharp);
    if (series->level_count < 3)
        return change;
    const double before = fabs(now[-1].sharp - now[-2].sharp);
    return before > 3 * observation_blur(now - 1)
               ? fmax(fmin(change, before), before * exp2(-2 * field_order))
               : NAN;
}

static bool blurs_changes(const struct series *series, const struct level_state *state)
{
    const struct quantities *quantities = &series->gauges.quantities;
    const double order = state->convergence->order;
    /* The next level's change will be smaller, and has this level's noise in it too. */
    const double share =
        change_share * (state->row->level < state->job->last_level ? exp2(-order) : 1);
    double largest[QUANTITY_KINDS] = {0};
    for (int q = 0; q < quantities->count; q++) {
        const enum quantity_kind kind = quantities->list[q].kind;
        if (kind != QUANTITY_INTEGRAL)
            largest[kind] = fmax(largest[kind], telling_change(series, q, order));
    }
    for (int q = 0; q < quantities->count; q++) {
        const struct observation *now = series_latest(series, q);
        const double change = telling_change(series, q, order);
        const double kindred = kindred_share * largest[quantities->list[q].kind];
        const double allowed =
            isnan(change) ? exact_share * now->scale : share * fmax(change, kindred);
        if (now->noise > fmax(allowed, 1e-12 * now->scale))
            return true;
    }
    return false;
}

static bool blurs_target(const struct series *series, const struct job *job)
{
    if (series->target < 0)
        return false;
    const struct observation *now = series_latest(series, series->target);
    return now->noise >
           fmax(target_share * job->target_error * fabs(now->value), 1e-14 * now->scale);
}

static bool is_blurred(const struct series *series, const struct level_state *state, int rounds)
{
    const bool large = state->row->unknowns > MANY_UNKNOWNS && series->target < 0;
    const int usual = large ? 1 : USUAL_ROUNDS;
    return (rounds < MOST_ROUNDS && blurs_target(series, state->job)) ||
           (rounds < usual && series->level_count > 1 && blurs_changes(series, state));
}

/* Sets the noise that the levels before suggest, and returns whether they can be relied on. The
 * first of them is often solved to round-off, and so are small ones. */
static bool foretell_noise(const struct series *series, const struct saddle_row *row)
{
    const double growth = series->residual > 0 ? row->residual / series->residual : INFINITY;
    for (int q = 0; q < series->gauges.quantities.count; q++)
        series_latest(series, q)->noise = isfinite(growth) ? 2 * growth * series->moves[q] : 0;
    return series->level_count > 2 && growth < 4;
}

/* A quantity on which the levels before agreed has moved by more than its foretold noise. */
static bool belies_foretelling(const struct series *series, const struct level_state *state)
{
    for (int q = 0; q < series->gauges.quantities.count; q++) {
        const struct observation *now = series_latest(series, q);
        if (isnan(telling_change(series, q, state->convergence->order)) &&
            fabs(now[0].sharp - now[-1].sharp) > observation_blur(now))
            return true;
    }
    return false;
}

/* Whether the job leaves it to Saddle when a level is done. If not, it is after the method's own
 * values, and sharpening only serves their error bars. */
static bool stops_automatically(const struct level_state *state)
{
    return strcmp(state->row->stop, "level-change") == 0 &&
           state->job->level_change.constant == SADDLE_AUTO;
}

/* A solution that is being read, and its readings, each with an arena that can let it go. */
struct reading_of_level {
    struct arena solution_arena, arena;
    struct level_outputs outputs;
};

static void release_reading(void *object)
{
    struct reading_of_level *reading = object;
    arena_release(&reading->arena);
    arena_release(&reading->solution_arena);
}

static enum saddle_status begin_reading(struct arena *arena, struct reading_of_level **reading)
{
    TRY(ALLOCATE(arena, *reading, 1));
    (*reading)->solution_arena = (*reading)->arena = arena_sibling(arena);
    return arena_defer(arena, release_reading, *reading);
}

/* Makes these values the sharpest, and takes their noise from how far they have moved. */
static enum saddle_status observe(const struct series *series, const struct level_state *state,
                                  struct reading_of_level *reading)
{
    const struct quantities *quantities = &series->gauges.quantities;
    struct readings *readings = &reading->outputs.readings;
    arena_release(&reading->arena);
    TRY(gauges_read(&reading->arena, &series->gauges, state, reading->outputs.x, true, readings));
    for (int q = 0; q < quantities->count; q++) {
        struct observation *now = series_latest(series, q);
        const double value = readings_value(readings, &quantities->list[q]);
        now->noise = left_by_round * fabs(value - now->sharp);
        now->sharp = value;
        now->scale = readings_scale(readings, &quantities->list[q]);
    }
    return SADDLE_OK;
}

static enum saddle_status observe_copy(struct series *series, struct level_state *state,
                                       struct reading_of_level *reading)
{
    struct pair *copy = &reading->outputs.x;
    TRY(level_pair_create(&reading->solution_arena, state->level, copy));
    vector_copy(copy->u, state->x.u);
    vector_copy(copy->p, state->x.p);
    for (int rounds = 0; rounds == 0 || is_blurred(series, state, rounds); rounds++) {
        arena_release(&reading->arena);
        TRY(sharpen(state, &series->memory, *copy));
        TRY(observe(series, state, reading));
    }
    for (int q = 0; q < series->gauges.quantities.count; q++) {
        const struct observation *now = series_latest(series, q);
        series->moves[q] = fabs(now->sharp - now->value) + now->noise;
    }
    series->residual = state->row->residual;
    return SADDLE_OK;
}

static void report_sharpest(const struct series *series)
{
    for (int q = 0; q < series->gauges.quantities.count; q++)
        series_latest(series, q)->value = series_latest(series, q)->sharp;
}

/* The method's own solution. Returns through `settled` whether its noise is known to be small. */
static enum saddle_status observe_iterate(const struct series *series,
                                          const struct level_state *state,
                                          struct reading_of_level *reading, bool *settled)
{
    reading->outputs.x = state->x;
    TRY(observe(series, state, reading));
    report_sharpest(series);
    *settled = foretell_noise(series, state->row) && !is_blurred(series, state, 0) &&
               !belies_foretelling(series, state);
    return SADDLE_OK;
}

enum saddle_status series_add_level(struct arena *arena, struct series *series,
                                    struct level_state *state, struct level_outputs *outputs)
{
    struct reading_of_level *own, *sharper;
    bool settled;
    series->level_count++;
    TRY(begin_reading(arena, &own));
    TRY(observe_iterate(series, state, own, &settled));
    if (!settled &&
        series_may_sharpen(state->job, state->row->level, (double)state->row->unknowns)) {
        const bool replaces = stops_automatically(state);
        if (replaces)
            release_reading(own);
        TRY(begin_reading(arena, &sharper));
        const enum saddle_status status = observe_copy(series, state, sharper);
        if (status == SADDLE_CANCELLED || status == SADDLE_TIME_LIMIT)
            return status;
        if (status == SADDLE_OK && replaces) {
            own = sharper;
            report_sharpest(series);
        } else {
            release_reading(sharper);
        }
        /* A level that has been solved is not lost for want of memory to sharpen it. */
        if (status != SADDLE_OK) {
            *arena->error = (struct saddle_error){0};
            TRY(observe_iterate(series, state, own, &settled));
        }
    }
    *outputs = own->outputs;
    if (series->level_count >= ERROR_BAR_LEVELS && series->gauges.quantities.count > 0)
        TRY(jumps_in_data(state->job, state->level, &series->data_jump));
    return ALLOCATE(arena, outputs->bars, series->gauges.quantities.count);
}

static struct expectation expect(const struct level_state *state, enum quantity_kind kind)
{
    const struct convergence *convergence = state->convergence;
    const struct norms before = convergence->change_before, change = convergence->change.energy;
    const bool viscous = problem_has(&state->job->problem, SYSTEM_VISCOUS);
    const bool rough = kind == QUANTITY_PRESSURE || (kind == QUANTITY_FLOW && !viscous);
    const bool smooth = (kind == QUANTITY_FLOW && viscous) || kind == QUANTITY_PSI ||
                        kind == QUANTITY_PSI_MIN || kind == QUANTITY_PSI_MAX;
    const struct material_survey *material = &state->job->material;
    const bool misses_jump =
        material->viscosity_varies && state->level->problem->pressure_element == ELEMENT_P1 &&
        (!material->viscosity_in_cells || (change.p > change.u && log2(before.p / change.p) < 1));
    return (struct expectation){convergence->order,
                                state->level->problem->multiplier ? log2(before.p / change.p)
                                                                  : log2(before.u / change.u),
                                .bounded = !rough && kind != QUANTITY_INTEGRAL,
                                .pointwise = rough || smooth,
                                .gain = smooth,
                                .misses_jump = misses_jump};
}

void series_judge(const struct series *series, const struct level_state *state,
                  struct error_bar *bars)
{
    const struct quantities *quantities = &series->gauges.quantities;
    for (int q = 0; q < quantities->count; q++) {
        const struct quantity *quantity = &quantities->list[q];
        struct expectation expected = expect(state, quantity->kind);
        expected.cuts_cells =
            series->data_jump ||
            (quantity->kind == QUANTITY_INTEGRAL && series->level_count >= ERROR_BAR_LEVELS &&
             jumps_in_integrand(state->job, state->level,
                                state->job->integrals[quantity->index].of));
        bars[q] = error_bar_of(series_latest(series, q) - (series->level_count - 1),
                               series->level_count, &expected);
    }
}
