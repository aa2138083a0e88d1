/* The daemon's log, on standard error. */
#ifndef SERVER_LOG_H
#define SERVER_LOG_H

/* Writes one line after the time, with control characters replaced. If nobody reads the log, lines
 * are dropped: the daemon must not wait for it. */
void log_line(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
