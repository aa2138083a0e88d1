/* What a worker says, and how it ends, taken into its run's result, history and files. */
#ifndef SERVER_QUEUE_REPORT_H
#define SERVER_QUEUE_REPORT_H

#include "server/queue/run.h"

/* Opens the history. */
void report_start(struct run *run);

/* A line of standard error. Returns true if it is only Slurm's news of the job. */
bool report_remark(struct run *run, const char *line);

/* Returns false, having failed the result, if the worker should be stopped. */
bool report_line(struct run *run, const char *line, size_t length);

/* If the worker has ended without its last message, fails the result, or else sets an outcome that
 * lets the job run again. */
void report_exit(struct run *run);

/* Closes the history of a run whose job has been queued again. */
void report_repetition(struct run *run);

/* Fails the result if its fields could not be written. */
bool report_files(struct run *run);

#endif
