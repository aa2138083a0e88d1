/* What `saddle solve` says to the person who runs it. Users' text cannot steer the terminal. */
#ifndef SERVER_CLI_TERMINAL_H
#define SERVER_CLI_TERMINAL_H

#include "schema/json.h"

enum { EXIT_INTERRUPTED = 130 };

/* One line on standard error, after "saddle: ". */
void terminal_say(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* From then on, terminal_say() blots out this text, whoever quotes it. NULL ends that. */
void terminal_keep_secret(const char *text);

/* Says each of a list of {"pointer", "detail"}, and returns EXIT_BAD_INPUT. */
int terminal_say_faults(const char *source, const cJSON *faults);

/* Says the warnings and the error of a result document, each after `prefix`. */
void terminal_say_result(const char *prefix, const cJSON *result);

bool terminal_shows_progress(void);

/* Replaces the line of progress; "" removes it. It does nothing unless progress is shown. */
void terminal_progress(const char *text);

/* Writes to standard output, and releases the buffer. On failure it says why. */
bool terminal_print(struct buffer *out);

/* From then on Ctrl-C only sets a flag, so that the finished levels can still be printed. */
void terminal_catch_interrupt(void);
bool terminal_was_interrupted(void);

#endif
