/* Runs one job in this process, within its limits, and turns what the solver reports into the
 * messages of protocol.h. `saddle worker` and `saddle solve` differ only in their sinks. */
#ifndef SERVER_WORKER_RUN_H
#define SERVER_WORKER_RUN_H

#include "schema/spec.h"
#include "server/worker/protocol.h"

/* The calls come from two threads, but never at the same time. */
struct sink {
    void *user;
    bool wants_steps, wants_sample, wants_vtu, wants_matrices;

    /* False if the message could not be stored. */
    bool (*take)(void *user, const struct message *message);

    /* About ten times a second. False ends the job as interrupted. */
    bool (*tick)(void *user, double seconds);

    /* After the last message. Its result is the process's exit code. */
    int (*finish)(void *user);
};

/* Returns the result of finish(). A factorization cannot be stopped from outside, so at the time
 * limit or an interruption the process exits with that result instead. The memory limit stays in
 * force. */
int run_job(const struct spec *spec, const struct sink *sink);

/* A sink that writes the messages to a stream, as lines. */
struct sink run_line_sink(FILE *stream);

/* The last message, for a job that failed before it could start or that was stopped. */
struct message run_end_message(double seconds, const char *code, const char *text);

#endif
