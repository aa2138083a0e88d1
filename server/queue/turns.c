#include "server/queue/turns.h"

#include <stdlib.h>
#include <string.h>

struct owner {
    char name[OWNER_SIZE];
    int cores;          /* in use */
    int64_t last_start; /* by the count of all starts */
    int queued;         /* counted with the places */
};

struct place {
    int64_t job;
    int owner;
    int round; /* how many of the owner's jobs go before it */
};

static struct owner *find_owner(struct turns *turns, const char *name)
{
    for (int i = 0; i < turns->owner_count; i++)
        if (strcmp(turns->owners[i].name, name) == 0)
            return &turns->owners[i];
    turns->owners =
        must_reallocate(turns->owners, ((size_t)turns->owner_count + 1) * sizeof *turns->owners);
    struct owner *owner = &turns->owners[turns->owner_count++];
    *owner = (struct owner){0};
    snprintf(owner->name, sizeof owner->name, "%s", name);
    return owner;
}

static int compare_owners(const struct owner *a, const struct owner *b)
{
    if (a->cores != b->cores)
        return a->cores < b->cores ? -1 : 1;
    if (a->last_start != b->last_start)
        return a->last_start < b->last_start ? -1 : 1;
    return (a > b) - (a < b); /* who came first */
}

static int compare_heads(const void *a, const void *b, void *turns)
{
    return compare_owners(find_owner(turns, ((const struct ticket *)a)->owner),
                          find_owner(turns, ((const struct ticket *)b)->owner));
}

struct ticket *turns_heads(struct turns *turns, const struct job_filter *filter, int *count)
{
    struct ticket *heads = NULL;
    *count = 0;
    for (struct ticket head = {0}; jobs_next_head(turns->store, filter, &head);) {
        find_owner(turns, head.owner); /* now, so that sorting does not move the owners */
        heads = must_reallocate(heads, ((size_t)*count + 1) * sizeof *heads);
        heads[(*count)++] = head;
    }
    if (heads)
        qsort_r(heads, (size_t)*count, sizeof *heads, compare_heads, turns);
    return heads;
}

void turns_started(struct turns *turns, const struct ticket *ticket)
{
    struct owner *owner = find_owner(turns, ticket->owner);
    owner->cores += ticket->cores;
    owner->last_start = ++turns->starts;
    turns_changed(turns);
}

void turns_ended(struct turns *turns, const struct ticket *ticket)
{
    find_owner(turns, ticket->owner)->cores -= ticket->cores;
}

void turns_changed(struct turns *turns)
{
    turns->places_known = false;
}

static void add_place(void *user, int64_t job, const char *name)
{
    struct turns *turns = user;
    const size_t count = (size_t)turns->place_count++;
    if ((count & (count - 1)) == 0)
        turns->places = must_reallocate(turns->places, (2 * count + 1) * sizeof *turns->places);
    struct owner *owner = find_owner(turns, name);
    turns->places[count] = (struct place){job, (int)(owner - turns->owners), owner->queued++};
}

static int compare_places(const void *a, const void *b)
{
    const int64_t first = ((const struct place *)a)->job, second = ((const struct place *)b)->job;
    return (first > second) - (first < second);
}

static void find_places(struct turns *turns)
{
    turns->place_count = 0;
    for (int i = 0; i < turns->owner_count; i++)
        turns->owners[i].queued = 0;
    jobs_visit_queued(turns->store, add_place, turns);
    if (turns->place_count)
        qsort(turns->places, (size_t)turns->place_count, sizeof *turns->places, compare_places);
    turns->places_known = !turns->store->failure;
}

int turns_position(struct turns *turns, int64_t job)
{
    if (!turns->places_known)
        find_places(turns);
    const struct place key = {.job = job};
    const struct place *place =
        turns->place_count
            ? bsearch(&key, turns->places, (size_t)turns->place_count, sizeof key, compare_places)
            : NULL;
    if (!place)
        return 0;
    int position = 1;
    for (int i = 0; i < turns->owner_count; i++) {
        const struct owner *other = &turns->owners[i];
        const int rounds = place->round + (compare_owners(other, &turns->owners[place->owner]) < 0);
        position += rounds < other->queued ? rounds : other->queued;
    }
    return position;
}

void turns_release(struct turns *turns)
{
    free(turns->owners);
    free(turns->places);
    *turns = (struct turns){0};
}
