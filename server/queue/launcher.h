/* How a worker is started: here, or through a batch system. Only numbers go into its command. */
#ifndef SERVER_QUEUE_LAUNCHER_H
#define SERVER_QUEUE_LAUNCHER_H

#include "server/store/jobs.h"

/* A list of strings that ends with NULL. Begin one as `struct words words = {0};`. */
struct words {
    char **items;
    int count;
};

void words_release(struct words *words);

struct launch {
    const char *program;
    const struct ticket *ticket;
    int threads;
    double most_memory_mb, most_seconds; /* that a job may ask for */
};

struct launcher {
    const char *name;
    const char *needs; /* a program that must be on the PATH, or NULL */
    bool remote;       /* jobs may wait in another queue, and use no cores or memory here */
    int stop_signal;
    void (*command)(struct words *command, const struct launch *launch);
};

/* The memory to reserve for a job that needs so much now, and may come to need `most_mb`. A cluster
 * cannot add to a running job's memory, so there it gets room for another level or more. */
double launcher_reservation_mb(const struct launcher *launcher, double needed_mb, double most_mb);

/* NULL if there is none. */
const struct launcher *launcher_find(const char *name);

bool launcher_is_installed(const struct launcher *launcher);

/* This process's environment, with the settings that keep a worker to its threads. */
void launcher_environment(struct words *environment, int threads);

#endif
