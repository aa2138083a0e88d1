/* The smallest eigenvalue m^2 of M^-1 S, with S the Schur complement and m the inf-sup constant,
 * as the steps of an Uzawa iteration reveal it. The estimate falls towards it from above. */
#ifndef SOLVER_METHODS_SPECTRUM_H
#define SOLVER_METHODS_SPECTRUM_H

#include <stdbool.h>

enum { SPECTRUM_STEPS = 512 }; /* of CG that are looked at */

struct spectrum {
    bool conjugate;
    double lowest; /* infinite while there is no estimate */

    struct spectrum_mark {
        int step;
        double qq, travelled; /* the squared residual, and the sum of the step lengths */
    } now, older, newer;

    double diagonal[SPECTRUM_STEPS], beside[SPECTRUM_STEPS]; /* the Lanczos matrix */
    double carried;                                          /* into its next diagonal entry */
};

void spectrum_begin(struct spectrum *spectrum, bool conjugate, double qq);

/* A step of length alpha has left the squared residual qq. */
void spectrum_record(struct spectrum *spectrum, double alpha, double qq);

#endif
