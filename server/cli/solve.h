/* The parts of `saddle solve`. Tables go to standard output, and all else to standard error. */
#ifndef SERVER_CLI_SOLVE_H
#define SERVER_CLI_SOLVE_H

#include "schema/study.h"
#include "server/table/selection.h"

struct solve_request {
    const char *source; /* the spec's name in messages */
    enum table_format format;
    struct selection selection;
    const char *vtu, *matrices; /* where to write them; may be NULL */
    bool check, iterations;
    const char *server; /* NULL to run here */
    int retry_seconds;
    struct spec_context context;
};

/* Each returns the exit code. */
int solve_job(const struct solve_request *request, const cJSON *json);
int solve_study(const struct solve_request *request, const cJSON *json);
int solve_remote(const struct solve_request *request, const cJSON *json);

#endif
