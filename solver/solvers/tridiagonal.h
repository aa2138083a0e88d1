/* Eigenvalues of symmetric tridiagonal matrices, such as Lanczos and CG build. */
#ifndef SOLVER_SOLVERS_TRIDIAGONAL_H
#define SOLVER_SOLVERS_TRIDIAGONAL_H

/* Number `index`, from 0 for the smallest. beside[i] couples rows i and i + 1. */
double tridiagonal_eigenvalue(const double *diagonal, const double *beside, int size, int index);

#endif
