/* The walls of oblique.h on one level. Without any, these do nothing. */
#ifndef SOLVER_PROBLEMS_OBLIQUE_LEVEL_H
#define SOLVER_PROBLEMS_OBLIQUE_LEVEL_H

#include "solver/problems/level.h"

/* Sets the frames of the level's velocity, and of its linear grid. */
enum saddle_status oblique_place_frames(struct level *level);

/* Between its nodes a curved side is not quite the curve, so a velocity along the curve crosses it
 * a little. This adds to B the integral of q v . n over such sides, for the part of v that is
 * tangential at the nodes. Then no mass is lost there, and a constant pressure moves nothing.
 *
 * Taking the integrals of phi n for the normals would do that too. But on tetrahedra those vanish
 * at P2's vertices, and elsewhere they are right to first order only. */
void oblique_seal(const struct level *level);

#endif
