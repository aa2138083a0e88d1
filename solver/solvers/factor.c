#include "solver/solvers/factor.h"

enum saddle_status factor_refuse_singular(struct saddle_error *error)
{
    return FAIL(error, SADDLE_SINGULAR,
                "The discrete problem is singular. Check that the coefficients are positive and "
                "that some boundary fixes u, or start from a finer level.");
}
