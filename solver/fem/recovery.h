/* The error of a finite element function, estimated from that function alone.
 *
 * Its highest derivative jumps from cell to cell. Averaged at the vertices it is more accurate than
 * it was, and the difference stands for the error: O. C. Zienkiewicz and J. Z. Zhu, Int. J. Numer.
 * Methods Eng. 24 (1987); for higher degrees R. E. Bank, J. Xu and B. Zheng, SIAM J. Numer. Anal.
 * 45 (2007). This sees only what each cell fails to follow, and no error that comes from afar. */
#ifndef SOLVER_FEM_RECOVERY_H
#define SOLVER_FEM_RECOVERY_H

#include "solver/fem/element.h"
#include "solver/lattice/vector.h"

struct recovery {
    enum element element;
    struct vector x;
    bool gradient;                 /* of the slots from SLOT_DX on, rather than of the value */
    const struct layout *vertices; /* P1 on the same grid */
};

/* The squared L2 norm of the error, over all components. */
enum saddle_status recovery_estimate(struct arena *scratch, const struct recovery *recovery,
                                     double *square);

#endif
