/* Memory that an arena takes over from another. */
#include <string.h>

#include "solver/base/arena.h"
#include "tests/unit/check.h"

static void memory_is_zero_however_often_it_is_reused(void **state)
{
    (void)state;
    static const size_t sizes[] = {3 << 20, 300000, 5 << 20, 17 << 20, 1 << 20, 9 << 20};
    struct saddle_error error;
    struct budget budget = {.keeps_spares = true};
    for (int s = 0; s < COUNT_OF(sizes); s++) {
        struct arena arena = {.error = &error, .budget = &budget};
        for (int piece = 0; piece < 3; piece++) {
            char *bytes;
            assert_ok(ALLOCATE(&arena, bytes, sizes[s]));
            assert_true(bytes[0] == 0 && memcmp(bytes, bytes + 1, sizes[s] - 1) == 0);
            memset(bytes, 1, sizes[s]);
        }
        arena_release(&arena);
        assert_int_equal(budget.used, 0);
    }
    budget_drop_spares(&budget);
    assert_null(budget.spares);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(memory_is_zero_however_often_it_is_reused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
