/* The smallest eigenvalue m^2 of M^-1 S, with S the Schur complement and m the inf-sup constant,
 * as the steps of an Uzawa iteration reveal it. The estimate falls towards it from above. */
#ifndef SOLVER_METHODS_DECAY_H
#define SOLVER_METHODS_DECAY_H

#include <stdbool.h>

enum { DECAY_STEPS = 512 }; /* of CG that are looked at */

struct decay {
    bool conjugate;
    double lowest; /* infinite while there is no estimate */

    struct decay_mark {
        int step;
        double qq, travelled; /* the squared residual, and the sum of the step lengths */
    } now, older, newer;

    double diagonal[DECAY_STEPS], beside[DECAY_STEPS]; /* the Lanczos matrix */
    double carried;                                    /* into its next diagonal entry */
};

void decay_begin(struct decay *decay, bool conjugate, double qq);

/* A step of length alpha has left the squared residual qq. */
void decay_record(struct decay *decay, double alpha, double qq);

#endif
