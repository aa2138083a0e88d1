#include "solver/problems/stokes/conditions.h"

#include <string.h>

#include "solver/mesh/bending.h"
#include "solver/problems/catalogue.h"
#include "solver/problems/oblique.h"
#include "solver/problems/periodic_data.h"

/* The facets of one condition that have any of these freedoms. */
static enum saddle_status list_facets(struct arena *arena, const struct boundary *boundary,
                                      const struct mesh *mesh, int condition, unsigned freedoms,
                                      const int **facets, int *count)
{
    TRY(boundary_facets(arena, boundary, mesh, condition, facets, count));
    int *kept = (int *)*facets;
    for (int f = 0; f < *count; f++)
        if (boundary->freedoms[(*facets)[f]] & freedoms)
            *kept++ = (*facets)[f];
    *count = (int)(kept - *facets);
    return SADDLE_OK;
}

enum saddle_status conditions_read(struct arena *arena, const struct saddle_problem *given,
                                   const struct problem *problem, struct conditions *conditions)
{
    const struct mesh *mesh = problem->mesh;
    conditions->given = given;
    TRY(boundary_create(arena, given, mesh, &conditions->boundary));
    TRY(ALLOCATE(arena, conditions->natural, given->boundary_count));
    for (int c = 0; c < given->boundary_count && !given->exact_p; c++) {
        const struct saddle_condition *condition = &given->boundary[c];
        struct given_pressure *natural = &conditions->natural[c];
        const bool loads = condition->type == SADDLE_TRACTION || condition->type == SADDLE_PRESSURE;
        TRY(list_facets(arena, &conditions->boundary, mesh, c, FACET_OPEN, &natural->facets,
                        &natural->facet_count));
        natural->value_count = condition->type == SADDLE_PRESSURE ? 1 : mesh->dimension;
        for (int v = 0; v < natural->value_count; v++)
            TRY(formula_parse(problem->graph, loads ? condition->value[v] : "0",
                              &natural->values[v]));
    }
    return SADDLE_OK;
}

/* `load` has its facets and component, and the reference pressure. */
static enum saddle_status load_component(struct arena *arena, const struct conditions *conditions,
                                         const struct given_pressure *natural,
                                         struct boundary_load load, struct problem *problem)
{
    struct formula_graph *graph = problem->graph;
    if (!conditions->given->exact_p) {
        if (natural->value_count == 1)
            load.pressure = formula_subtract(graph, load.pressure, natural->values[0]);
        else
            load.value = natural->values[load.component];
        return boundary_load_append(arena, graph, load, &problem->boundary_loads);
    }
    const formula *stress = conditions->exact_stress[load.component], reference = load.pressure;
    for (; load.across < 3; load.across++) {
        const formula entry = stress[(load.component + load.across) % 3];
        load.pressure = load.across == 0 ? formula_add(graph, entry, reference) : entry;
        TRY(boundary_load_append(arena, graph, load, &problem->boundary_loads));
    }
    return SADDLE_OK;
}

static enum saddle_status load_condition(struct arena *arena, const struct conditions *conditions,
                                         int condition, struct problem *problem)
{
    const struct mesh *mesh = problem->mesh;
    const struct given_pressure *natural = &conditions->natural[condition];
    struct boundary_load load = {.pressure =
                                     reference_formula(&problem->reference, problem->graph)};
    /* The forces need a given pressure even where the reference pressure cancels it. */
    load.always = problem->reference.size > 0;
    /* A traction's components share their list of facets. */
    const bool whole = conditions->given->boundary[condition].type == SADDLE_TRACTION;
    for (; load.component < mesh->dimension; load.component++) {
        if (load.component == 0 || !whole)
            TRY(list_facets(arena, &conditions->boundary, mesh, condition, 1U << load.component,
                            &load.facets, &load.facet_count));
        TRY(load_component(arena, conditions, natural, load, problem));
    }
    return SADDLE_OK;
}

/* The velocity of the parts whose components are held by these conditions. */
struct held_velocity {
    int holders[3];
    const struct formula_program *program;
    struct held_velocity *next;
};

static enum saddle_status find_program(struct arena *arena, const struct conditions *conditions,
                                       const struct problem *problem, int part,
                                       struct held_velocity **list)
{
    /* A frame takes any part of an exact solution, as a wall takes all of it. */
    static const int walls[3] = {BOUNDARY_WALL, BOUNDARY_WALL, BOUNDARY_WALL};
    const int *holders = conditions->given->exact_p ? walls : conditions->boundary.holders[part];
    struct held_velocity *known = *list;
    while (known && memcmp(known->holders, holders, sizeof known->holders) != 0)
        known = known->next;
    if (!known) {
        formula values[3];
        TRY(ALLOCATE(arena, known, 1));
        memcpy(known->holders, holders, sizeof known->holders);
        for (int c = 0; c < problem->velocity_count; c++)
            TRY(formula_parse(problem->graph, boundary_value(conditions->given, holders[c], c),
                              &values[c]));
        TRY(formula_compile(arena, problem->graph, values, problem->velocity_count,
                            &known->program));
        known->next = *list;
        *list = known;
    }
    problem->given_velocity[part] = known->program;
    return SADDLE_OK;
}

/* A frame holds single components itself. */
static bool is_fixed(const struct boundary *boundary, int dimension, int part, int c)
{
    const unsigned given = boundary_given_components(boundary, part);
    return boundary->oblique && boundary->oblique->parts[part] ? given == (1U << dimension) - 1
                                                               : given >> c & 1;
}

static enum saddle_status fix_components(struct arena *arena, const struct conditions *conditions,
                                         struct problem *problem)
{
    const struct mesh *mesh = problem->mesh;
    const struct boundary *boundary = &conditions->boundary;
    const bool split = boundary_splits_components(conditions->given);
    struct held_velocity *programs = NULL;
    for (int part = 0; part < mesh->part_count; part++)
        if (boundary->fixed[part])
            TRY(find_program(arena, conditions, problem, part, &programs));
    for (int c = 0; c < problem->velocity_count; c++) {
        bool *fixed = boundary->fixed;
        if (split)
            TRY(ALLOCATE(arena, fixed, mesh->part_count));
        for (int part = 0; split && part < mesh->part_count; part++)
            fixed[part] = is_fixed(boundary, mesh->dimension, part, c);
        problem->fixed[c] = problem->held[c] = fixed;
    }
    return SADDLE_OK;
}

static enum saddle_status hold_motions(struct arena *arena, const struct boundary *boundary,
                                       struct problem *problem)
{
    const struct mesh *mesh = problem->mesh;
    bool *held[3] = {NULL};
    problem->motions =
        motions_find(mesh, boundary, problem->material && problem->material->symmetric);
    for (int c = 0; c < problem->velocity_count; c++) {
        TRY(ALLOCATE(arena, held[c], mesh->part_count));
        problem->held[c] = memcpy(held[c], problem->fixed[c], mesh->part_count * sizeof(bool));
        problem->floating[c] = !problem->coupled && !memchr(held[c], true, mesh->part_count);
    }
    motions_hold(mesh, problem->motions, held);
    return SADDLE_OK;
}

/* On a flat wall the two stresses have the same tangential traction. */
static void warn_of_stress(struct problem *problem)
{
    for (int f = 0; f < problem->mesh->facet_count; f++)
        if (facet_slips(&problem->oblique->boundary, f) && mesh_facet_curve(problem->mesh, f))
            problem->warning =
                "With the stress gradient, slip on a curved wall is not free of shear: the wall "
                "resists a flow that turns with it. For a physical wall, set problem.stress to "
                "symmetric.";
}

enum saddle_status conditions_describe(struct arena *arena, const struct conditions *conditions,
                                       struct problem *problem)
{
    const struct boundary *boundary = &conditions->boundary;
    for (int c = 0; c < conditions->given->boundary_count; c++)
        TRY(load_condition(arena, conditions, c, problem));
    TRY(fix_components(arena, conditions, problem));
    problem->freedoms = boundary->freedoms;
    problem->closed = boundary->open_count == 0;
    problem->enclosed =
        problem->closed && !(problem->material && problem->material->survey.compressible);
    problem->oblique = boundary->oblique;
    const struct material *material = problem->material;
    if (problem->oblique && material && !material->symmetric)
        warn_of_stress(problem);
    TRY(periodic_check_walls(arena, conditions->given, boundary, problem));
    const bool may_drift = problem->mesh->periodic && !(material && material->survey.reaction > 0);
    return may_drift || (material &&
                         (material->solid || (material->symmetric && material->survey.may_turn)))
               ? hold_motions(arena, boundary, problem)
               : SADDLE_OK;
}
