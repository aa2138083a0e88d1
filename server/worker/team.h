/* The threads that the solver will use. */
#ifndef SERVER_WORKER_TEAM_H
#define SERVER_WORKER_TEAM_H

/* Starts them, and keeps the others off the caller's core. In a virtual machine, Linux takes an
 * idle core for busy and wakes a thread beside its waker; the two then take turns at each barrier
 * for milliseconds. No thread is tied to one core, since other jobs may want it. */
void team_start(int threads);

#endif
