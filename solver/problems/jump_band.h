/* The nodes along a jump of the viscosity that cuts through cells.
 *
 * A cut cell is stiff at some quadrature points only. That leaves motions and pressures of its own,
 * which no sweep and no mass matrix sees, and each would cost an iteration a step. But they lie in
 * a band a few cells wide, on which the equations can be factorized for little. */
#ifndef SOLVER_PROBLEMS_JUMP_BAND_H
#define SOLVER_PROBLEMS_JUMP_BAND_H

#include "solver/problems/level.h"

/* The factor of a grid's matrix on the band, which is the level's P2 or P1 grid. Both functions
 * give NULL if the material has no bands, or the level sees no jump. */
enum saddle_status jump_band_factorize_A(struct arena *arena, const struct level *level,
                                         const struct coupled_grid *grid, struct direct **factor);

/* That of the whole system, as level_factorize() has it. */
enum saddle_status jump_band_factorize(struct arena *arena, const struct level *level,
                                       struct direct **factor);

#endif
