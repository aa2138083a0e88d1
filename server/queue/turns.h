/* Whose turn it is. The owner who has the fewest cores in use goes first, and among equals the one
 * who was served longest ago. So a newcomer gets the next free worker, however long the queue. */
#ifndef SERVER_QUEUE_TURNS_H
#define SERVER_QUEUE_TURNS_H

#include "server/store/jobs.h"

/* Begin as `struct turns turns = {.store = store};`. */
struct turns {
    struct store *store;
    struct owner *owners;
    int owner_count;
    int64_t starts;

    struct place *places; /* of the queued jobs, worked out when first asked for */
    int place_count;
    bool places_known;
};

/* Each owner's first queued job, in order of turn. Free the result. */
struct ticket *turns_heads(struct turns *turns, const struct job_filter *filter, int *count);

void turns_started(struct turns *turns, const struct ticket *ticket);
void turns_ended(struct turns *turns, const struct ticket *ticket);

/* Call after any other change of the queued jobs. */
void turns_changed(struct turns *turns);

/* From 1, if the owners go on taking turns; 0 for a job that is not queued. */
int turns_position(struct turns *turns, int64_t job);

void turns_release(struct turns *turns);

#endif
