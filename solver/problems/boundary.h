/* Which of a job's boundary conditions holds where.
 *
 * What no condition names is a wall. Where conditions meet or overlap, a wall wins, then an
 * essential condition (a velocity or a flux), then the earlier entry. */
#ifndef SOLVER_PROBLEMS_BOUNDARY_H
#define SOLVER_PROBLEMS_BOUNDARY_H

#include "solver/mesh/mesh.h"

enum { BOUNDARY_WALL = -1, BOUNDARY_INSIDE = -2 };

struct boundary {
    int *of_facet, *of_part; /* an index into the job's conditions, or one of the above */
    bool *fixed;             /* per part: a wall or an essential condition holds there */
    int open_count;          /* facets with a natural condition: a traction or a pressure */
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

static inline bool condition_is_essential(const struct saddle_condition *condition)
{
    return condition->type == SADDLE_VELOCITY || condition->type == SADDLE_FLUX;
}

#endif
