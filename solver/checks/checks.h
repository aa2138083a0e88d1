/* The checks of a level's solution. None of them trusts the method that found it. */
#ifndef SOLVER_CHECKS_CHECKS_H
#define SOLVER_CHECKS_CHECKS_H

#include "solver/checks/doubts.h"
#include "solver/checks/trend.h"
#include "solver/problems/data.h"
#include "solver/problems/throughflow.h"

/* What must be noted while the loads are still there. */
struct audit {
    enum data_size data;
    double mismatch;         /* see data_load() */
    struct throughflow flow; /* all zero if next to nothing is lost */
    struct norms residual; /* roughly, in the duals of A and M; NaN if that has no cheap measure */
};

/* What the checks look at. They run on a level that may be the last, after its method. */
struct evidence {
    const struct level_state *state; /* its loads may be used up */
    struct scratch scratch;
    struct magnitude size;   /* of the solution */
    struct magnitude errors; /* as estimated; NaN without a level before */
    double round_off;        /* a velocity with less energy is noise */
    const struct audit *audit;
    const struct trend *trend;
    bool iteration_is_cleared; /* by a check of the level before */
};

/* Completes the audit, whose first two members are set. This may use up F if no forces are wanted.
 */
enum saddle_status checks_audit(const struct level_state *state, struct audit *audit);
enum saddle_status mass_balance_audit(const struct level_state *state, struct audit *audit);
enum saddle_status iteration_error_audit(const struct level_state *state, struct audit *audit);

/* Each check takes the same arguments, and raises its own kind of doubt. */
enum saddle_status checks_run(const struct evidence *evidence, struct doubts *doubts);
enum saddle_status mass_balance_check(const struct evidence *evidence, struct doubts *doubts);
enum saddle_status iteration_error_check(const struct evidence *evidence, struct doubts *doubts);
enum saddle_status round_off_check(const struct evidence *evidence, struct doubts *doubts);
enum saddle_status settling_check(const struct evidence *evidence, struct doubts *doubts);
enum saddle_status faceted_boundary_check(const struct evidence *evidence, struct doubts *doubts);
enum saddle_status kinked_wall_check(const struct evidence *evidence, struct doubts *doubts);
enum saddle_status unused_condition_check(const struct evidence *evidence, struct doubts *doubts);

/* Sources, coefficients and boundary values that the level does not see as they were given. */
enum saddle_status unresolved_data_check(const struct evidence *evidence, struct doubts *doubts);
enum saddle_status given_flow_check(const struct evidence *evidence, struct doubts *doubts);

/* The share by which the checks let a datum, or its effect, be off. */
double data_tolerance(const struct job *job);

#endif
