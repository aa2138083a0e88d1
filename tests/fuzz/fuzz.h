/* What libFuzzer calls, and what every reader must keep to, whatever its input. */
#ifndef TESTS_FUZZ_FUZZ_H
#define TESTS_FUZZ_FUZZ_H

#include "solver/base/text.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void assert_readable(const char *message)
{
    assert(message && *message && text_is_valid(message, strlen(message)));
}

static inline void assert_refusal(enum saddle_status status, const struct saddle_error *error)
{
    assert(status == SADDLE_INVALID_INPUT && error->status == status);
    assert_readable(error->message);
}

#endif
