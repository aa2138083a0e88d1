#include "solver/checks/checks.h"

enum saddle_status checks_run(const struct evidence *evidence, struct doubts *doubts)
{
    (void)evidence, (void)doubts;
    return SADDLE_OK;
}
