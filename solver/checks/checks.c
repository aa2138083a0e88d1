#include "solver/checks/checks.h"

enum saddle_status checks_audit(const struct level_state *state, struct audit *audit)
{
    TRY(mass_balance_audit(state, audit));
    return iteration_error_audit(state, audit);
}

enum saddle_status checks_run(const struct evidence *evidence, struct doubts *doubts)
{
    TRY(kinked_wall_check(evidence, doubts));
    TRY(faceted_boundary_check(evidence, doubts));
    TRY(unused_condition_check(evidence, doubts));
    /* With no data, a job only shows how fast a method forgets its start. */
    if (evidence->audit->data != DATA_ZERO) {
        TRY(mass_balance_check(evidence, doubts));
        TRY(iteration_error_check(evidence, doubts));
        TRY(round_off_check(evidence, doubts));
        TRY(settling_check(evidence, doubts));
    }
    TRY(unresolved_data_check(evidence, doubts));
    TRY(given_flow_check(evidence, doubts));
    return SADDLE_OK;
}
