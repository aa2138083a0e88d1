/* What a worker says, and how it ends, taken into its run's result, history and files. */
#ifndef SERVER_QUEUE_REPORT_H
#define SERVER_QUEUE_REPORT_H

#include "server/queue/run.h"

/* Opens the history. */
void report_start(struct run *run, int attempt, int threads);

/* Returns false, having failed the result, if the worker should be stopped. */
bool report_line(struct run *run, const char *line, size_t length);

/* Fails the result if the worker has ended without its last message. */
void report_exit(struct run *run);

/* Fails the result if its fields could not be written. */
bool report_files(struct run *run);

#endif
