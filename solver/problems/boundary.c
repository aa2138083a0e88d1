#include "solver/problems/boundary.h"

#include <limits.h>
#include <math.h>

#include "solver/mesh/bending.h"
#include "solver/problems/catalogue.h"
#include "solver/problems/oblique.h"

const char free_component[] = "0";

/* A normal that leans less than this lies along its axis, but for the rounding of coordinates. */
static const double negligible_slant = 1e-6;

/* The lowest rank wins. */
static int rank(const struct saddle_problem *given, int condition)
{
    if (condition < 0)
        return condition == BOUNDARY_WALL ? -1 : INT_MAX;
    return condition +
           (condition_is_essential(&given->boundary[condition]) ? 0 : given->boundary_count);
}

static void claim(const struct saddle_problem *given, int condition, int *holder)
{
    if (rank(given, condition) < rank(given, *holder))
        *holder = condition;
}

static enum saddle_status claim_facets(const struct saddle_problem *given, const struct mesh *mesh,
                                       int *of_facet, struct saddle_error *error)
{
    for (int f = 0; f < mesh->facet_count; f++)
        of_facet[f] = BOUNDARY_INSIDE;
    for (int c = 0; c < given->boundary_count; c++)
        for (int name = 0; name < given->boundary[c].on_count; name++) {
            const struct mesh_boundary *named = NULL;
            TRY(mesh_find_boundary(mesh, given->boundary[c].on[name], &named, error));
            for (int f = 0; f < named->facet_count; f++)
                claim(given, c, &of_facet[named->facets[f]]);
        }
    for (int f = 0; f < mesh->facet_count; f++)
        if (of_facet[f] == BOUNDARY_INSIDE)
            of_facet[f] = BOUNDARY_WALL;
    return SADDLE_OK;
}

static bool fixes(const struct saddle_problem *given, int condition)
{
    return rank(given, condition) < given->boundary_count;
}

/* The axes along which the facet's normal has a component, as bits; all of them on a curve. */
static unsigned normal_axes(const struct mesh *mesh, int facet)
{
    const struct vec3 normal = mesh_outward_normal(mesh, facet);
    unsigned axes = 0;
    for (int axis = 0; axis < mesh->dimension; axis++)
        if (mesh_facet_curve(mesh, facet) ||
            fabs(normal.x[axis]) > negligible_slant * vec3_norm(normal))
            axes |= 1U << axis;
    return axes;
}

static unsigned find_freedoms(const struct saddle_problem *given, const struct mesh *mesh,
                              int facet, int index)
{
    const unsigned all = (1U << mesh->dimension) - 1;
    if (index == BOUNDARY_WALL)
        return problem_has(given, TAKES_MODULI) && !given->exact_p ? all | FACET_OPEN : 0;
    const struct saddle_condition *condition = &given->boundary[index];
    const unsigned normal = normal_axes(mesh, facet);
    const bool oblique = normal & (normal - 1);
    if (condition->type == SADDLE_SLIP)
        return FACET_BY_NORMAL |
               (oblique ? FACET_OBLIQUE | (given->exact_p ? all : 0) : all & ~normal);
    if (condition->type == SADDLE_PRESSURE)
        return FACET_BY_NORMAL | FACET_OPEN | (oblique ? FACET_OBLIQUE | all : normal);
    unsigned freedoms = condition->type == SADDLE_TRACTION ? all : 0;
    for (int c = 0; condition_gives_velocity(condition) && c < COUNT_OF(condition->value); c++)
        freedoms |= all & (unsigned)(condition->value[c] == free_component) << c;
    return freedoms | (freedoms & normal ? FACET_OPEN : 0);
}

static int component_rank(const struct saddle_problem *given, int condition)
{
    if (condition >= 0 && given->boundary[condition].type == SADDLE_SLIP)
        return -1;
    return condition == BOUNDARY_WALL ? -2 : rank(given, condition);
}

static enum saddle_status hold_components(struct arena *arena, const struct saddle_problem *given,
                                          const struct mesh *mesh, struct boundary *boundary)
{
    TRY(ALLOCATE(arena, boundary->freedoms, mesh->facet_count));
    TRY(ALLOCATE(arena, boundary->holders, mesh->part_count));
    for (int part = 0; part < mesh->part_count; part++) {
        boundary->fixed[part] = false;
        for (int c = 0; c < 3; c++)
            boundary->holders[part][c] = BOUNDARY_INSIDE;
    }
    boundary->open_count = 0;
    bool oblique = false;
    for (int f = 0; f < mesh->facet_count; f++) {
        boundary->freedoms[f] = find_freedoms(given, mesh, f, boundary->of_facet[f]);
        boundary->open_count += (boundary->freedoms[f] & FACET_OPEN) != 0;
        oblique |= (boundary->freedoms[f] & FACET_OBLIQUE) != 0;
    }
    if (oblique)
        TRY(oblique_create(arena, mesh, boundary));
    for (int f = 0; f < mesh->facet_count; f++) {
        const bool may_be_framed = oblique && boundary->freedoms[f] & FACET_BY_NORMAL;
        const int *parts = mesh->cell_parts[mesh->facets[f].cell];
        const int whole = mesh_facet_support(mesh, mesh->facets[f].opposite);
        for (int support = whole; support; support = (support - 1) & whole)
            for (int c = 0; c < mesh->dimension; c++) {
                int *holder = &boundary->holders[parts[support]][c];
                const bool framed = may_be_framed && boundary->oblique->parts[parts[support]];
                boundary->fixed[parts[support]] |= framed;
                if (framed || boundary->freedoms[f] >> c & 1)
                    continue;
                boundary->fixed[parts[support]] = true;
                if (component_rank(given, boundary->of_facet[f]) < component_rank(given, *holder))
                    *holder = boundary->of_facet[f];
            }
    }
    return SADDLE_OK;
}

enum saddle_status boundary_create(struct arena *arena, const struct saddle_problem *given,
                                   const struct mesh *mesh, struct boundary *boundary)
{
    *boundary = (struct boundary){0};
    TRY(ALLOCATE(arena, boundary->of_facet, mesh->facet_count));
    TRY(ALLOCATE(arena, boundary->of_part, mesh->part_count));
    TRY(ALLOCATE(arena, boundary->fixed, mesh->part_count));
    TRY(claim_facets(given, mesh, boundary->of_facet, arena->error));
    for (int part = 0; part < mesh->part_count; part++)
        boundary->of_part[part] = BOUNDARY_INSIDE;
    for (int f = 0; f < mesh->facet_count; f++) {
        const int *parts = mesh->cell_parts[mesh->facets[f].cell];
        const int whole = mesh_facet_support(mesh, mesh->facets[f].opposite);
        for (int support = whole; support; support = (support - 1) & whole)
            claim(given, boundary->of_facet[f], &boundary->of_part[parts[support]]);
        boundary->open_count += !fixes(given, boundary->of_facet[f]);
    }
    for (int part = 0; part < mesh->part_count; part++)
        boundary->fixed[part] = fixes(given, boundary->of_part[part]);
    return problem_has(given, TAKES_VELOCITY) ? hold_components(arena, given, mesh, boundary)
                                              : SADDLE_OK;
}

bool boundary_splits_components(const struct saddle_problem *given)
{
    for (int i = 0; i < given->boundary_count; i++) {
        const struct saddle_condition *condition = &given->boundary[i];
        bool splits = condition->type == SADDLE_SLIP || condition->type == SADDLE_PRESSURE;
        for (int c = 0; c < 3; c++)
            splits |= condition->value[c] == free_component;
        if (splits)
            return true;
    }
    return false;
}

const char *boundary_value(const struct saddle_problem *given, int condition, int c)
{
    if (condition == BOUNDARY_INSIDE)
        return "0";
    if (given->exact_p)
        return given->exact_u[c];
    return condition >= 0 && condition_gives_velocity(&given->boundary[condition])
               ? given->boundary[condition].value[c]
               : "0";
}

void boundary_values(const struct saddle_problem *given, int condition, const char *texts[3])
{
    for (int c = 0; c < 3; c++)
        if (problem_has(given, TAKES_VELOCITY))
            texts[c] = boundary_value(given, condition, c);
        else
            texts[c] = given->exact_p ? given->exact_p : given->boundary[condition].value[c];
}

enum saddle_status boundary_facets(struct arena *arena, const struct boundary *boundary,
                                   const struct mesh *mesh, int condition, const int **facets,
                                   int *count)
{
    int *list;
    *count = 0;
    for (int f = 0; f < mesh->facet_count; f++)
        *count += boundary->of_facet[f] == condition;
    TRY(ALLOCATE(arena, list, *count));
    *facets = list;
    for (int f = 0; f < mesh->facet_count; f++)
        if (boundary->of_facet[f] == condition)
            *list++ = f;
    return SADDLE_OK;
}

int boundary_refinements_to_open(const struct saddle_problem *given, const struct mesh *mesh)
{
    struct saddle_error error;
    struct arena arena = {.error = &error};
    struct boundary boundary;
    int refinements = 0;
    if (given->boundary_count > 0 && boundary_create(&arena, given, mesh, &boundary) == SADDLE_OK &&
        boundary.open_count > 0) {
        /* An edge gains an inner vertex at the first refinement, and a face at the second. */
        refinements = mesh->dimension - 1;
        for (int p = 0; p < mesh->part_count; p++)
            if (mesh->parts[p].on_boundary && !boundary.fixed[p] &&
                mesh->parts[p].size - 1 < refinements)
                refinements = mesh->parts[p].size - 1;
    }
    arena_release(&arena);
    return refinements;
}
