/* What the tests of meshes, mesh files and text share. */
#ifndef TESTS_UNIT_MESH_CHECK_H
#define TESTS_UNIT_MESH_CHECK_H

#include "solver/base/text.h"
#include "tests/unit/check.h"

#include <stdlib.h>
#include <string.h>

#define assert_contains(text, words)                                                               \
    do {                                                                                           \
        const char *whole = (text);                                                                \
        if (!strstr(whole, words))                                                                 \
            fail_msg("\"%s\" does not say \"%s\"", whole, words);                                  \
    } while (0)

#define assert_refused(arena, call, words)                                                         \
    do {                                                                                           \
        assert_string_equal(saddle_status_code(call), "invalid-input");                            \
        assert_true(text_is_valid((arena)->error->message, strlen((arena)->error->message)));      \
        assert_contains((arena)->error->message, words);                                           \
    } while (0)

/* A test whose *state is a fresh arena. */
#define ARENA_TEST(test) cmocka_unit_test_setup_teardown(test, open_arena, close_arena)

static inline int open_arena(void **state)
{
    static struct saddle_error error;
    static struct arena arena;
    arena = (struct arena){.error = &error};
    *state = &arena;
    return 0;
}

static inline int close_arena(void **state)
{
    arena_release(*state);
    return 0;
}

#endif
