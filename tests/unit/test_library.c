/* The interface of handles: checks, callbacks, cancelling, threads, and what it says to misuse. */
#include "library/saddle.h"
#include "tests/unit/mesh_check.h"

#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* These specs are written with ' for ". */
static struct saddle_run *create(const char *spec)
{
    char text[512];
    snprintf(text, sizeof text, "%s", spec);
    for (char *quote = strchr(text, '\''); quote; quote = strchr(quote, '\''))
        *quote = '"';
    return saddle_run_create(text, NULL);
}

static void a_check_finds_every_fault(void **state)
{
    (void)state;
    struct saddle_run *run = create("{'algorithm': 'cmucgg', 'threads': -3}");
    assert_int_equal(saddle_run_status(run), SADDLE_INVALID_INPUT);
    assert_contains(saddle_run_message(run), "/algorithm: ");
    assert_contains(saddle_run_message(run), "/threads: ");
    assert_contains(saddle_run_summary(run), "\"pointer\": \"/threads\"");
    assert_int_equal(saddle_run_solve(run, NULL, NULL), SADDLE_INVALID_INPUT);
    assert_contains(saddle_run_result(run), "\"code\": \"invalid-input\"");
    assert_null(saddle_run_array(run, "nodes"));
    assert_contains(saddle_run_message(run), "because the run failed: /");
    saddle_run_free(run);
}

static void what_is_no_job_is_refused(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {NULL, "The spec is NULL"},
        {"{\n\"levels\": }", "Line 2"},
        {"[]", "an object"},
        {"{\"vary\": {\"threads\": [1, 2]}}", "a run for each of its jobs"},
        {"{\"domain\": {\"file\": \"absent.msh\"}}", "absent.msh"},
    };
    for (int c = 0; c < COUNT_OF(cases); c++) {
        struct saddle_run *run = saddle_run_create(cases[c][0], NULL);
        assert_int_equal(saddle_run_solve(run, NULL, NULL), SADDLE_INVALID_INPUT);
        assert_contains(saddle_run_message(run), cases[c][1]);
        assert_contains(saddle_run_summary(run), cases[c][1]);
        saddle_run_free(run);
    }
    saddle_run_free(NULL);
}

static void count_level(void *count, struct saddle_run *run, const char *row)
{
    char start[32];
    snprintf(start, sizeof start, "{\"level\":%d,", 2 + (*(int *)count)++);
    assert_memory_equal(row, start, strlen(start));
    assert_contains(saddle_run_result(run), "\"status\": \"running\"");
    assert_ok(saddle_run_solve(run, count_level, count)); /* which must not start again */
}

static void a_run_reports_each_level_once(void **state)
{
    (void)state;
    struct saddle_run *run = create("{'levels': {'first': 2, 'last': 4}}");
    int count = 0;
    assert_ok(saddle_run_solve(run, count_level, &count));
    assert_ok(saddle_run_solve(run, count_level, &count));
    assert_int_equal(count, 3);
    assert_string_equal(saddle_run_message(run), "");
    assert_null(saddle_run_array(run, "velocity"));
    assert_contains(saddle_run_message(run), "\"solution\": true");
    saddle_run_free(run);
}

static void numbers_are_found_by_pointer(void **state)
{
    (void)state;
    struct saddle_run *run =
        create("{'levels': {'first': 2, 'last': 4}, 'output': {'solution': true, 'boundaries': "
               "['in/~']}, 'domain': {'vertices': [[0, 0], [2, 0], [0, 1], [2, 1]], 'cells': [[0, "
               "1, 2], [1, 3, 2]], 'boundaries': {'in/~': [[0, 2]]}}, 'problem': {'exact': {'u': "
               "['3', '0'], 'p': '0'}}}");
    assert_string_equal(saddle_run_message(run), "");
    assert_ok(saddle_run_solve(run, NULL, NULL));
    assert_near(saddle_run_number(run, "/levels/0/level"), 2, 0);
    assert_near(saddle_run_number(run, "/levels/-1/level"), 4, 0);
    assert_near(saddle_run_number(run, "/levels/-3/level"), 2, 0);
    assert_near(saddle_run_number(run, "/spec/output/solution"), 1, 0);
    assert_near(saddle_run_number(run, "/outputs/boundaries/in~1~0/flux"), -3, 1e-12);
    static const char *const absent[] = {NULL,
                                         "",
                                         "levels/0/level",
                                         "/levels",
                                         "/levels//level",
                                         "/levels/3/level",
                                         "/levels/-4/level",
                                         "/levels/0x/level",
                                         "/levels/4294967296/level",
                                         "/levels/0/level/0",
                                         "/levels/0/rate_u",
                                         "/status"};
    for (int a = 0; a < COUNT_OF(absent); a++)
        assert_true(isnan(saddle_run_number(run, absent[a])));
    saddle_run_free(run);
}

static void arrays_are_listed_and_missing_ones_explained(void **state)
{
    (void)state;
    struct saddle_run *run = create("{'element': 'p2-p0', 'levels': {'first': 3, 'last': 3}, "
                                    "'output': {'solution': true}}");
    assert_null(saddle_run_array(run, "nodes"));
    assert_contains(saddle_run_message(run), "no arrays yet");
    assert_ok(saddle_run_solve(run, NULL, NULL));
    static const struct {
        const char *name;
        enum saddle_location location;
        int rows, columns;
    } expected[] = {{"nodes", SADDLE_AT_NODES, 17 * 17, 2},
                    {"cells", SADDLE_AT_CELLS, 2 * 8 * 8, 6},
                    {"velocity", SADDLE_AT_NODES, 17 * 17, 2},
                    {"pressure", SADDLE_AT_CELLS, 2 * 8 * 8, 1}};
    for (int a = 0; a < COUNT_OF(expected); a++) {
        assert_string_equal(saddle_run_array_name(run, a), expected[a].name);
        const struct saddle_array *array = saddle_run_array(run, expected[a].name);
        assert_int_equal(saddle_array_location(array), expected[a].location);
        assert_int_equal(saddle_array_rows(array), expected[a].rows);
        assert_int_equal(saddle_array_columns(array), expected[a].columns);
        assert_int_equal(saddle_array_indices(array) != NULL, a == 1);
        assert_int_equal(saddle_array_values(array) != NULL, a != 1);
    }
    assert_null(saddle_run_array_name(run, COUNT_OF(expected)));
    assert_null(saddle_run_array_name(run, -1));
    assert_int_equal(saddle_array_rows(saddle_run_array(run, "speed")), 0);
    assert_contains(saddle_run_message(run), "This run has nodes, cells, velocity, pressure.");
    saddle_run_free(run);
}

/* The 1.6 million cells of this level take 50 MB as an array, and far less to solve. */
static void arrays_count_against_the_memory_limit(void **state)
{
    (void)state;
    struct saddle_run *run = create("{'domain': 'unit-cube', 'levels': {'first': 6, 'last': 6}, "
                                    "'output': {'solution': true}, 'limits': {'memory_mb': 64}}");
    assert_int_equal(saddle_run_solve(run, NULL, NULL), SADDLE_OUT_OF_MEMORY);
    assert_contains(saddle_run_message(run), "limits.memory_mb");
    assert_near(saddle_run_number(run, "/levels/0/level"), 6, 0);
    assert_null(saddle_run_array_name(run, 0));
    saddle_run_free(run);
}

static void cancel_after_level_3(void *user, struct saddle_run *run, const char *row)
{
    (void)user, (void)row;
    if (saddle_run_number(run, "/levels/-1/level") == 3)
        saddle_run_cancel(run);
}

static void a_callback_cancels(void **state)
{
    (void)state;
    struct saddle_run *run =
        create("{'levels': {'first': 2, 'last': 6}, 'output': {'solution': true}}");
    assert_int_equal(saddle_run_solve(run, cancel_after_level_3, NULL), SADDLE_CANCELLED);
    assert_near(saddle_run_number(run, "/levels/-1/level"), 3, 0);
    assert_contains(saddle_run_result(run), "\"code\": \"cancelled\"");
    assert_null(saddle_run_array(run, "velocity"));
    assert_contains(saddle_run_message(run), "cancelled");
    saddle_run_free(run);

    run = create("{}");
    saddle_run_cancel(run);
    assert_int_equal(saddle_run_solve(run, NULL, NULL), SADDLE_CANCELLED);
    assert_true(isnan(saddle_run_number(run, "/levels/0/level")));
    saddle_run_free(run);
}

/* One level, which would take its million steps for many minutes. */
#define ENDLESS(seconds)                                                                           \
    "{'algorithm': {'type': 'inexact-uzawa', 'tolerance': 0}, 'levels': {'first': 6, 'last': 6}, " \
    "'threads': 1, 'limits': {'iterations': 1000000, 'seconds': " #seconds "}}"

static void *solve(void *run)
{
    saddle_run_solve(run, NULL, NULL);
    return NULL;
}

static void another_thread_cancels_within_a_level(void **state)
{
    (void)state;
    struct saddle_run *run = create(ENDLESS(60));
    pthread_t solver;
    assert_int_equal(pthread_create(&solver, NULL, solve, run), 0);
    usleep(300000);
    saddle_run_cancel(run);
    pthread_join(solver, NULL);
    assert_string_equal(saddle_status_code(saddle_run_status(run)), "cancelled");
    assert_true(isnan(saddle_run_number(run, "/levels/0/level")));
    saddle_run_free(run);
}

static void the_time_limit_holds(void **state)
{
    (void)state;
    struct saddle_run *run = create(ENDLESS(0.2));
    assert_string_equal(saddle_status_code(saddle_run_solve(run, NULL, NULL)), "time-limit");
    assert_contains(saddle_run_message(run), "time limit of 0.2 s");
    assert_true(saddle_run_number(run, "/seconds") >= 0.2);
    saddle_run_free(run);
}

static void runs_side_by_side_change_no_digit(void **state)
{
    (void)state;
    static const char *const specs[] = {
        "{'algorithm': 'cmucg', 'levels': {'first': 3, 'last': 6}, 'output': {'solution': true}}",
        "{'algorithm': 'direct', 'levels': {'first': 2, 'last': 4}, 'output': {'solution': true}}",
    };
    struct saddle_run *runs[4];
    pthread_t threads[COUNT_OF(runs)];
    for (int r = 0; r < COUNT_OF(runs); r++) {
        runs[r] = create(specs[r % 2]);
        assert_int_equal(pthread_create(&threads[r], NULL, solve, runs[r]), 0);
    }
    for (int r = 0; r < COUNT_OF(runs); r++)
        pthread_join(threads[r], NULL);
    for (int r = 0; r < COUNT_OF(runs); r++) {
        struct saddle_run *alone = create(specs[r % 2]);
        assert_ok(saddle_run_solve(alone, NULL, NULL));
        assert_ok(saddle_run_status(runs[r]));
        const int side = r % 2 ? 33 : 129;
        assert_memory_equal(saddle_array_values(saddle_run_array(runs[r], "velocity")),
                            saddle_array_values(saddle_run_array(alone, "velocity")),
                            2 * side * side * sizeof(double));
        saddle_run_free(alone);
        saddle_run_free(runs[r]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_check_finds_every_fault),
        cmocka_unit_test(what_is_no_job_is_refused),
        cmocka_unit_test(a_run_reports_each_level_once),
        cmocka_unit_test(numbers_are_found_by_pointer),
        cmocka_unit_test(arrays_are_listed_and_missing_ones_explained),
        cmocka_unit_test(arrays_count_against_the_memory_limit),
        cmocka_unit_test(a_callback_cancels),
        cmocka_unit_test(another_thread_cancels_within_a_level),
        cmocka_unit_test(the_time_limit_holds),
        cmocka_unit_test(runs_side_by_side_change_no_digit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
