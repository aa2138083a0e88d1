/* Which of a job's boundary conditions holds where.
 *
 * What no condition names is a wall; or, on a solid without an exact solution, free. Where
 * conditions meet or overlap, a wall wins, then an essential condition (a velocity or a flux), then
 * the earlier entry. Where they only meet, each component of a velocity is settled by itself, and
 * slip counts as a wall for the normal one. */
#ifndef SOLVER_PROBLEMS_BOUNDARY_H
#define SOLVER_PROBLEMS_BOUNDARY_H

#include "solver/mesh/mesh.h"

enum { BOUNDARY_WALL = -1, BOUNDARY_INSIDE = -2 };

/* In `freedoms`, beside a bit for each component. */
enum {
    FACET_OPEN = 1 << 3,      /* something can flow through it */
    FACET_BY_NORMAL = 1 << 4, /* it has slip or a pressure */
    FACET_OBLIQUE = 1 << 5,   /* those are not in components; the bits then say which are loaded */
};

/* A condition's value is this very array for a component that it leaves free. Its text is 0. */
extern const char free_component[];

struct boundary {
    int *of_facet, *of_part; /* an index into the job's conditions, or one of the above */
    bool *fixed;             /* per part: a wall or an essential condition holds there */
    int open_count;          /* facets through which the flow is not given */

    /* For a velocity that has a component for each axis. Any one of them makes a part `fixed`. */
    uint8_t *freedoms; /* per facet: the free components, as bits */
    int (*holders)[3]; /* per part and component: what fixes it, or BOUNDARY_INSIDE */
    /* NULL if no facet is oblique. On its parts, slip and pressure are not among the holders. */
    const struct oblique *oblique;
};

/* The components of a part that have a holder, as bits. */
static inline unsigned boundary_given_components(const struct boundary *boundary, int part)
{
    unsigned given = 0;
    for (int c = 0; c < 3; c++)
        given |= (unsigned)(boundary->holders[part][c] != BOUNDARY_INSIDE) << c;
    return given;
}

enum saddle_status boundary_create(struct arena *arena, const struct saddle_problem *given,
                                   const struct mesh *mesh, struct boundary *boundary);

/* Lists the facets on which that condition holds. */
enum saddle_status boundary_facets(struct arena *arena, const struct boundary *boundary,
                                   const struct mesh *mesh, int condition, const int **facets,
                                   int *count);

/* How often the mesh must be refined until an open boundary has a vertex that is not fixed.
 * 0 if there is no open boundary, or if the conditions are at fault. */
int boundary_refinements_to_open(const struct saddle_problem *given, const struct mesh *mesh);

/* Whether some condition fixes only some of a velocity's components. */
bool boundary_splits_components(const struct saddle_problem *given);

/* The formula for component c of the velocity, where a condition or BOUNDARY_WALL fixes it. */
const char *boundary_value(const struct saddle_problem *given, int condition, int c);

/* All three of them; or for a problem without a velocity, the condition's own values, or the
 * exact pressure. */
void boundary_values(const struct saddle_problem *given, int condition, const char *texts[3]);

static inline bool condition_gives_velocity(const struct saddle_condition *condition)
{
    return condition->type == SADDLE_VELOCITY || condition->type == SADDLE_DISPLACEMENT;
}

static inline bool condition_is_essential(const struct saddle_condition *condition)
{
    return condition_gives_velocity(condition) || condition->type == SADDLE_FLUX;
}

#endif
