/* A child process that is fed some input and answers in lines. It dies with the daemon. */
#ifndef SERVER_QUEUE_PROCESS_H
#define SERVER_QUEUE_PROCESS_H

#include "schema/buffer.h"

#include <uv.h>

enum { PROCESS_READ_BYTES = 1 << 16 };

struct process {
    /* Set these, and zero the rest, before process_start(). */
    void *user;
    void (*line)(void *user, const char *line, size_t length);
    bool (*remark)(void *user,
                   const char *line); /* on standard error; true if it is no complaint */
    void (*paused)(void *user);       /* after the lines that came together */
    void (*ended)(void *user);        /* last; the process may be freed from here on */
    struct buffer input;
    FILE *attachment; /* follows the input, and is closed here; may be NULL */

    /* How it ended. */
    int start_error; /* of libuv, or 0 */
    int signal, exit_code;
    struct buffer complaints; /* the start of its standard error */

    uv_process_t handle;
    uv_pipe_t to_input, from_output, from_errors;
    uv_write_t write;
    int open_handles;
    struct buffer partial_line, partial_remark;
    char bytes[PROCESS_READ_BYTES];
};

/* Call once, before the first start. */
void process_setup(void);

/* Even if it cannot start, `ended` is called later. */
void process_start(struct process *process, uv_loop_t *loop, char **command, char **environment);

/* Whether it, or a process that it has started on this machine, is stopped by a signal. */
bool process_is_suspended(const struct process *process);

/* Signals it, and reports no more lines. */
void process_stop(struct process *process, int signal);

#endif
