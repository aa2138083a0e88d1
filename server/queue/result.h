/* The stored part of a result document: all but the name, status and spec, which have columns. */
#ifndef SERVER_QUEUE_RESULT_H
#define SERVER_QUEUE_RESULT_H

#include "schema/json.h"
#include "server/store/store.h"

/* Free these texts. A job that has not run has only the warnings about its spec. */
char *result_print(const cJSON *result);
char *result_print_initial(const cJSON *warnings, const cJSON *settings);

/* Never NULL. */
cJSON *result_load(struct store *store, int64_t job);

bool result_has_failed(const cJSON *result);

/* Keeps an earlier error: that is the cause. */
void result_failf(cJSON *result, const char *code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
