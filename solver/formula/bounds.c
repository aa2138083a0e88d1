#include "solver/formula/bounds.h"

#include <string.h>

#include "solver/base/random.h"
#include "solver/formula/rewrite.h"

/* A linear function counts as zero at a corner within these shares of its terms, and of its change
 * over the simplex. Mesh generators place a vertex on a line no better than that. */
static const double of_terms = 4e-15, of_change = 1e-9;

/* What is known of one node on the simplex. */
struct enclosure {
    struct interval range;
    bool wild; /* not tame, as struct bounds has it */
    bool linear;
    double at[4]; /* if so, its values at the corners */
    double terms; /* and the size of what was added up to give them */
};

/* A node of the graph, with its operands numbered among the steps. */
struct step {
    enum operation operation;
    int operands[3];
    double number;
};

struct bounder {
    struct step *steps;
    int step_count;
    int outputs[BOUNDS_MAX_FORMULAS], output_count;
    struct enclosure *enclosures; /* per step */
    double *values;               /* per step */
    struct zones zones;
    struct bounder **by_zone; /* NULL unless the formulas differ by zone */
};

struct pass {
    const struct corners *simplex;
    double reach;
    double *plane;
    bool has_plane;
};

static enum saddle_status list_steps(struct arena *arena, struct arena *scratch,
                                     const struct outputs *outputs, struct bounder **bounder)
{
    const struct formula_graph *graph = outputs->graph;
    struct bounder *new;
    int *places, needed = 0; /* first the uses of each node, and then its step */
    TRY(graph_count_uses(scratch, graph, outputs->roots, outputs->count, &places));
    for (formula a = 0; a < graph->count; a++)
        needed += places[a] > 0;
    TRY(ALLOCATE(arena, new, 1));
    TRY(ALLOCATE(arena, new->steps, needed));
    TRY(ALLOCATE(arena, new->enclosures, needed));
    TRY(ALLOCATE(arena, new->values, needed));
    for (formula a = 0; a < graph->count; a++) {
        if (places[a] == 0)
            continue;
        const struct formula_node *node = &graph->nodes[a];
        struct step *step = &new->steps[new->step_count];
        *step = (struct step){node->operation, .number = node->value};
        for (int i = 0; i < operation_arity(node->operation); i++)
            step->operands[i] = places[node->operands[i]];
        places[a] = new->step_count++;
    }
    for (; new->output_count < outputs->count; new->output_count++)
        new->outputs[new->output_count] = places[outputs->roots[new->output_count]];
    *bounder = new;
    return SADDLE_OK;
}

static enum saddle_status list_zones(struct arena *arena, struct arena *scratch,
                                     const struct outputs *outputs, struct bounder **bounder)
{
    struct bounder *new;
    TRY(ALLOCATE(arena, new, 1));
    new->zones = outputs->graph->zones;
    TRY(ALLOCATE(arena, new->by_zone, new->zones.count));
    for (int zone = 0; zone < new->zones.count; zone++) {
        struct outputs own;
        arena_release(scratch);
        TRY(rewrite_for_zone(scratch, outputs, zone, &own));
        TRY(list_steps(arena, scratch, &own, &new->by_zone[zone]));
        if (new->by_zone[zone]->step_count > new->step_count)
            new->step_count = new->by_zone[zone]->step_count;
    }
    *bounder = new;
    return SADDLE_OK;
}

enum saddle_status bounder_create(struct arena *arena, const struct formula_graph *graph,
                                  const formula *formulas, int count, struct bounder **bounder)
{
    struct formula_graph view = *graph; /* it is only read */
    struct outputs outputs = {&view, .count = count};
    memcpy(outputs.roots, formulas, count * sizeof *formulas);
    struct arena scratch = arena_sibling(arena);
    const enum saddle_status status =
        (outputs_are_zoned(&outputs) ? list_zones : list_steps)(arena, &scratch, &outputs, bounder);
    arena_release(&scratch);
    return status;
}

int bounder_zone_count(const struct bounder *bounder)
{
    return bounder->by_zone ? bounder->zones.count : 1;
}

struct bounder *bounder_of_zone(struct bounder *bounder, int zone)
{
    return bounder->by_zone ? bounder->by_zone[zone] : bounder;
}

struct bounder *bounder_of_cell(struct bounder *bounder, int cell)
{
    return bounder->by_zone ? bounder->by_zone[bounder->zones.of_cell[cell]] : bounder;
}

int bounder_length(const struct bounder *bounder)
{
    return bounder->step_count;
}

static struct enclosure constant(double value)
{
    return (struct enclosure){{value, value, 0},
                              .linear = true,
                              .at = {value, value, value, value},
                              .terms = fabs(value)};
}

static struct interval span(const struct pass *pass, const double at[4])
{
    struct interval range = {at[0], at[0], 0};
    for (int c = 1; c < pass->simplex->count; c++) {
        range.low = at[c] < range.low ? at[c] : range.low;
        range.high = at[c] > range.high ? at[c] : range.high;
    }
    range.swing = pass->reach * (range.high - range.low);
    return range;
}

/* Gives a linear function its range, from its values at the corners. */
static struct enclosure finish_linear(const struct pass *pass, struct enclosure a)
{
    const struct interval raw = span(pass, a.at);
    const double negligible = of_terms * a.terms + of_change * (raw.high - raw.low);
    for (int c = 0; c < pass->simplex->count; c++)
        if (fabs(a.at[c]) < negligible)
            a.at[c] = 0;
    a.range = span(pass, a.at);
    a.linear = true;
    return a;
}

static struct enclosure coordinate(const struct pass *pass, int axis)
{
    struct enclosure result = {0};
    for (int c = 0; c < pass->simplex->count; c++) {
        result.at[c] = pass->simplex->at[c][axis];
        result.terms += fabs(result.at[c]) / pass->simplex->count;
    }
    return finish_linear(pass, result);
}

/* factor a + b */
static struct enclosure combine(const struct pass *pass, double factor, const struct enclosure *a,
                                struct enclosure b)
{
    for (int c = 0; c < pass->simplex->count; c++)
        b.at[c] += factor * a->at[c];
    b.terms += fabs(factor) * a->terms;
    return finish_linear(pass, b);
}

static bool is_constant(const struct enclosure *a)
{
    return a->range.low == a->range.high;
}

static struct enclosure of_range(struct interval range)
{
    return range.low == range.high && isfinite(range.low) ? constant(range.low)
                                                          : (struct enclosure){.range = range};
}

/* Something switches where this linear function is zero. The first such plane is reported. */
static void note_plane(struct pass *pass, const struct enclosure *a)
{
    if (pass->has_plane || !(a->range.low < 0 && a->range.high > 0))
        return;
    memcpy(pass->plane, a->at, sizeof a->at);
    pass->has_plane = true;
}

static struct enclosure compare_linear(struct pass *pass, enum operation operation,
                                       const struct enclosure *a, const struct enclosure *b)
{
    const struct enclosure excess = combine(pass, -1, b, *a);
    const struct interval zero = {0};
    note_plane(pass, &excess);
    return of_range(interval_apply(operation, excess.range, zero, zero));
}

static struct enclosure floor_linear(struct pass *pass, const struct enclosure *a)
{
    const double nearest = round((a->range.low + a->range.high) / 2);
    const struct enclosure rest = combine(pass, 1, a, constant(-nearest));
    const struct interval whole = interval_apply(OP_FLOOR, rest.range, rest.range, rest.range);
    note_plane(pass, &rest);
    return of_range((struct interval){whole.low + nearest, whole.high + nearest, whole.swing});
}

/* min and max are choices between the operands of their own comparison. */
static struct enclosure choose(const struct bounder *bounder, const struct step *step)
{
    const int *of = step->operands;
    const struct enclosure *known = bounder->enclosures;
    if (is_constant(&known[of[0]]))
        return known[of[known[of[0]].range.low != 0 ? 1 : 2]];
    const struct interval a = known[of[1]].range, b = known[of[2]].range;
    struct interval range = interval_apply(OP_SELECT, known[of[0]].range, a, b);
    const struct step *test = &bounder->steps[of[0]];
    if (test->operation == OP_LESS && test->operands[0] == of[1] && test->operands[1] == of[2])
        range.high = fmin(a.high, b.high);
    if (test->operation == OP_LESS && test->operands[0] == of[2] && test->operands[1] == of[1])
        range.low = fmax(a.low, b.low);
    return of_range(range);
}

static struct enclosure enclose(struct pass *pass, const struct bounder *bounder,
                                const struct step *step)
{
    const enum operation operation = step->operation;
    const struct enclosure *a = &bounder->enclosures[step->operands[0]],
                           *b = &bounder->enclosures[step->operands[1]];
    if (operation == OP_NUMBER)
        return constant(step->number);
    if (operation == OP_COORDINATE)
        return coordinate(pass, (int)step->number);
    if (operation == OP_SELECT)
        return choose(bounder, step);
    if (a->linear && (operation_arity(operation) == 1 || b->linear)) {
        if (operation == OP_ADD)
            return combine(pass, 1, a, *b);
        if (operation == OP_MULTIPLY && is_constant(a))
            return combine(pass, a->range.low, b, constant(0));
        if (operation == OP_MULTIPLY && is_constant(b))
            return combine(pass, b->range.low, a, constant(0));
        if (operation == OP_LESS || operation == OP_AT_MOST)
            return compare_linear(pass, operation, a, b);
        if (operation == OP_FLOOR)
            return floor_linear(pass, a);
        if (operation == OP_ABS && (a->range.low >= 0 || a->range.high <= 0))
            return combine(pass, a->range.low >= 0 ? 1 : -1, a, constant(0));
        if (operation == OP_ABS)
            note_plane(pass, a);
    }
    if (operation == OP_MULTIPLY && a == b)
        return of_range(interval_apply(OP_POWER, a->range, constant(2).range, a->range));
    return of_range(interval_apply(operation, a->range, b->range, b->range));
}

static bool is_wild(const struct bounder *bounder, const struct step *step,
                    const struct enclosure *result)
{
    const struct enclosure *a = &bounder->enclosures[step->operands[0]],
                           *b = &bounder->enclosures[step->operands[1]];
    const double swing = result->range.swing, exponent = b->range.low;
    if (result->linear || isinf(swing))
        return !result->linear;
    if (step->operation == OP_SELECT)
        return bounder->enclosures[step->operands[a->range.low != 0 ? 1 : 2]].wild;
    if (a->wild || (operation_arity(step->operation) == 2 && b->wild))
        return true;
    switch (step->operation) {
    case OP_ADD:
    case OP_MULTIPLY:
    case OP_ABS:
    case OP_WRAP_ANGLE:
        return false;
    case OP_POWER:
        if (is_constant(b) && (exponent == 2 || exponent == 3 || exponent == 4))
            return false;
        return swing > SMOOTH_SWING * interval_largest(result->range);
    case OP_EXP:
    case OP_ERFC:
    case OP_CBRT:
        return swing > SMOOTH_SWING * interval_largest(result->range);
    default: /* these have a size of 1 even near their zeros */
        return swing > SMOOTH_SWING * fmax(interval_largest(result->range), 1);
    }
}

void bounder_enclose(struct bounder *bounder, const struct corners *simplex, double reach,
                     struct bounds *bounds)
{
    *bounds = (struct bounds){.linear = true, .tame = true};
    struct pass pass = {simplex, reach, bounds->plane, false};
    for (int s = 0; s < bounder->step_count; s++) {
        struct enclosure *enclosure = &bounder->enclosures[s];
        *enclosure = enclose(&pass, bounder, &bounder->steps[s]);
        enclosure->wild = is_wild(bounder, &bounder->steps[s], enclosure);
    }
    for (int o = 0; o < bounder->output_count; o++) {
        bounds->of[o] = bounder->enclosures[bounder->outputs[o]].range;
        bounds->linear &= bounder->enclosures[bounder->outputs[o]].linear;
        bounds->tame &= !bounder->enclosures[bounder->outputs[o]].wild;
    }
}

/* The commonest operations are worth sparing a call. */
static double perform(const struct step *step, const double *known, const double point[3])
{
    const double a = known[step->operands[0]], b = known[step->operands[1]];
    switch (step->operation) {
    case OP_NUMBER:
        return step->number;
    case OP_COORDINATE:
        return point[(int)step->number];
    case OP_ADD:
        return a + b;
    case OP_MULTIPLY:
        return a * b;
    case OP_POWER:
        return b == 2 ? a * a : b == 0.5 ? sqrt(a) : pow(a, b);
    default:
        return operation_apply(step->operation, a, b, known[step->operands[2]]);
    }
}

void bounder_evaluate(struct bounder *bounder, const double point[3], double jitter, double *values)
{
    for (int s = 0; s < bounder->step_count; s++) {
        const struct step *step = &bounder->steps[s];
        bounder->values[s] = perform(step, bounder->values, point);
        if (jitter > 0 && step->operation != OP_NUMBER)
            bounder->values[s] *= 1 + jitter * (2 * random_at(0, (uint64_t)s) - 1);
    }
    for (int o = 0; o < bounder->output_count; o++)
        values[o] = bounder->values[bounder->outputs[o]];
}
