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

/* In `freedoms`, beside a bit for each component: something can flow through the facet. */
enum { FACET_OPEN = 1 << 3 };

/* A condition's value is this very array for a component that it leaves free. Its text is 0. */
extern const char free_component[];

struct boundary {
    int *of_facet, *of_part; /* an index into the job's conditions, or one of the above */
    bool *fixed;             /* per part: a wall or an essential condition holds there */
    int open_count;          /* facets through which the flow is not given */

    /* For a velocity that has a component for each axis. Any one of them makes a part `fixed`. */
    uint8_t *freedoms; /* per facet: the free components, as bits */
    int (*holders)[3]; /* per part and component: what fixes it, or BOUNDARY_INSIDE */
};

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
