#include "solver/problems/sources.h"

#include <stdlib.h>

/* Shares of a source: that which may stay at risk, and that which a rule may miss. */
static const double risk_goal = 1e-5, tolerated = 1e-4;

static enum source_kind kind_of(const struct problem *problem, const struct functional_term *term)
{
    if (problem->multiplier)
        return term->component < problem->velocity_count - 1 ? SOURCE_F : SOURCE_G;
    if (problem->balances_cells) /* whose g is gravity */
        return term->space == PRESSURE ? SOURCE_F : SOURCE_G;
    return term->space == VELOCITY || term->stabilizing != 0 ? SOURCE_F : SOURCE_G;
}

/* Returns whether the source varies. */
static bool gather_terms(const struct problem *problem, enum source_kind kind,
                         struct source *source)
{
    struct datum *datum = &source->datum;
    bool varies = false;
    for (int t = 0; t < problem->loads.term_count; t++) {
        const struct functional_term *term = &problem->loads.terms[t];
        if (kind_of(problem, term) != kind)
            continue;
        /* A stabilizing term repeats a component of the force. */
        int output = term->stabilizing != 0 ? 0 : datum->count;
        while (output < datum->count && datum->values[output] != term->value)
            output++;
        if (output == datum->count)
            datum->values[datum->count++] = term->value;
        source->terms |= 1U << t;
        source->outputs[t] = output;
        varies |= formula_varies_in_cells(problem->graph, term->value);
    }
    return varies;
}

enum saddle_status source_examine(struct arena *arena, const struct level *level,
                                  enum source_kind kind, struct source *source)
{
    const struct problem *problem = level->problem;
    *source = (struct source){.datum = {problem->graph, .singular = problem->singular}};
    if (!gather_terms(problem, kind, source))
        return SADDLE_OK;
    functional_load_rule(&problem->loads, &level->grid, &source->datum.rule);
    TRY(subdivision_create(arena, &source->datum, &level->grid, risk_goal, &source->subdivision));
    TRY(subdivision_missed(arena, &source->subdivision, &source->missed));
    source->mended = source->missed.share > tolerated;
    return SADDLE_OK;
}

static void add_term(const struct functional *functional, const struct functional_term *term,
                     const struct simplex *simplex, const struct rule *rule, const double *weighted,
                     struct vector load)
{
    const double factor =
        term->stabilizing != 0 ? term->stabilizing * stabilization_factor(simplex) : 1;
    struct basis basis;
    element_tabulate(functional->elements[term->space], load.layout, simplex, rule, &basis);
    for (int l = 0; l < load.layout->local_count; l++) {
        const struct node node =
            layout_local(load.layout, simplex->cell, simplex->shape, simplex->anchor, l);
        double sum = 0;
        for (int q = 0; q < rule->count; q++)
            sum += weighted[q] * basis.at[term->slot][q][l];
        vector_values(load, term->component)[layout_index(load.layout, node)] += factor * sum;
    }
}

static void add_piece(const struct functional *functional, const struct source *source,
                      const struct piece *piece, const struct omission *cell,
                      const struct vector *loads)
{
    const struct sampler *sampler = &source->subdivision.sampler;
    struct simplex simplex;
    simplex_at(sampler->grid, cell->cell, cell->shape, cell->anchor, &simplex);
    struct rule rule = {.count = sampler->part_rule.count}; /* in the fine cell's coordinates */
    double weighted[BOUNDS_MAX_FORMULAS][MAX_RULE_POINTS];
    for (int q = 0; q < rule.count; q++) {
        double point[3], values[BOUNDS_MAX_FORMULAS];
        piece_sample(sampler, piece, sampler->part_rule.points[q], point, values);
        for (int v = 0; v < source->datum.count; v++)
            weighted[v][q] = sampler->part_rule.weights[q] * piece->measure * values[v];
        simplex_coordinates(&simplex, point, rule.points[q]);
    }
    for (int t = 0; t < functional->term_count; t++)
        if (source->terms >> t & 1)
            add_term(functional, &functional->terms[t], &simplex, &rule,
                     weighted[source->outputs[t]], loads[functional->terms[t].space]);
}

/* Adds the loads of the cells that were cut, and lists these for the level's rule to leave out. */
static void mend(const struct level *level, const struct source *source, const struct vector *loads,
                 struct omissions *omissions)
{
    const struct subdivision *subdivision = &source->subdivision;
    struct omission *cells = omissions->list + omissions->count;
    for (int c = 0; c < subdivision->cell_count; c++) {
        const struct cluster *cluster = &subdivision->cells[c].cluster;
        cells[c] = (struct omission){cluster->cell, .terms = source->terms};
        cells[c].shape = cluster_shape(&level->grid, cluster, &cells[c].anchor);
    }
    omissions->count += subdivision->cell_count;
    for (int p = 0; p < subdivision->piece_count; p++) {
        const struct piece *piece = &subdivision->pieces[p];
        if (piece->cluster.size == 0 && piece->integral.magnitude > 0)
            add_piece(&level->problem->loads, source, piece, &cells[piece->owner], loads);
    }
}

static enum saddle_status add_load(struct arena *scratch, const struct level *level,
                                   const struct vector *loads)
{
    struct source sources[SOURCE_KINDS];
    struct omissions omissions = {0};
    int cell_count = 0;
    for (enum source_kind kind = 0; kind < SOURCE_KINDS; kind++) {
        TRY(source_examine(scratch, level, kind, &sources[kind]));
        cell_count += sources[kind].subdivision.cell_count;
    }
    TRY(ALLOCATE(scratch, omissions.list, cell_count));
    for (enum source_kind kind = 0; kind < SOURCE_KINDS; kind++)
        if (sources[kind].mended)
            mend(level, &sources[kind], loads, &omissions);
    qsort(omissions.list, omissions.count, sizeof *omissions.list, omission_compare);
    const struct problem *problem = level->problem;
    return functional_add_load(level->arena, &problem->loads, problem->singular, omissions, loads);
}

enum saddle_status sources_add_load(const struct level *level, const struct vector *loads)
{
    struct arena scratch = subdivision_arena(level->arena);
    const enum saddle_status status = add_load(&scratch, level, loads);
    arena_release(&scratch);
    return status;
}
