/* The events of one attempt at a job, a line each: a name, a space, JSON. A running job's history
 * is in memory only, and is stored with its result. The run and its streams share it. */
#ifndef SERVER_QUEUE_HISTORY_H
#define SERVER_QUEUE_HISTORY_H

#include "schema/json.h"

enum { HISTORY_MAX_STEPS = 100000 };

struct history {
    struct buffer lines;
    int references;
    int attempt;
    bool superseded; /* the job was queued again, and will have another */
};

/* With one reference. */
struct history *history_create(void);
struct history *history_share(struct history *history);
void history_release(struct history *history);

void history_add(struct history *history, const char *name, const cJSON *data);

struct event {
    const char *name, *data; /* without NULs */
    int name_length, data_length;
};

/* Reads the event at `offset` and moves past it. False at the end. */
bool history_next(const struct buffer *lines, size_t *offset, struct event *event);

#endif
