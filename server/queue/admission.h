/* Which job may start now, and with how many threads. */
#ifndef SERVER_QUEUE_ADMISSION_H
#define SERVER_QUEUE_ADMISSION_H

#include "server/queue/queue.h"

/* The first job, in order of turn, whose cores and memory are free. One that does not fit may be
 * overtaken by any job that cannot delay it, but only by a few that can. */
bool admission_next(struct queue *queue, struct ticket *ticket);

/* Raises a running job's reservation, unless that memory is not to be had now. */
bool admission_grow(struct queue *queue, struct ticket *running, double memory_mb);

/* Its own cores; or, if it is elastic, an equal part of those that no job has asked for by name.
 * Borrowed cores are not reserved, so a later job does not wait for them, but shares them. */
int admission_threads(const struct queue *queue, const struct ticket *ticket);

/* Counts a job in, or with a sign of -1 out. */
void capacity_add(struct capacity *used, const struct ticket *ticket, int sign);

#endif
