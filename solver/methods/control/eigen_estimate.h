/* The smallest eigenvalue m^2 of M^-1 S, with S the Schur complement and m the inf-sup constant,
 * as the steps of an Uzawa iteration reveal it. The estimate falls towards it from above. */
#ifndef SOLVER_METHODS_CONTROL_EIGEN_ESTIMATE_H
#define SOLVER_METHODS_CONTROL_EIGEN_ESTIMATE_H

#include <stdbool.h>

enum { RITZ_STEPS = 512 }; /* of CG that are looked at */

struct eigen_estimate {
    bool conjugate;
    double lowest; /* infinite while there is no estimate */

    struct residual_mark {
        int step;
        double qq, travelled; /* the squared residual, and the sum of the step lengths */
    } now, older, newer;

    double diagonal[RITZ_STEPS], beside[RITZ_STEPS]; /* the Lanczos matrix */
    double carried;                                  /* into its next diagonal entry */
};

void eigen_estimate_begin(struct eigen_estimate *estimate, bool conjugate, double qq);

/* A step of length alpha has left the squared residual qq. */
void eigen_estimate_record(struct eigen_estimate *estimate, double alpha, double qq);

#endif
