/* The number of threads changes no digit of a table. */
#include "solver/job/solve.h"
#include "tests/unit/levels.h"

static void keep_row(void *user, const struct saddle_row *row)
{
    *(struct saddle_row *)user = *row;
}

static struct saddle_row last_row(struct job job, int threads)
{
    struct saddle_row row = {0};
    job.threads = threads;
    struct doubts doubts;
    struct saddle_error error;
    assert_ok(job_solve(&job, &(struct saddle_monitor){&row, .row = keep_row}, &doubts, &error));
    return row;
}

static void threads_change_nothing(void **state)
{
    (void)state;
    static const struct {
        enum test_domain domain;
        enum saddle_element element;
        enum saddle_algorithm_type algorithm;
        int level;
    } cases[] = {
        {CROOKED_TRIANGLES, SADDLE_P2_P1, SADDLE_CMUCG, 8},
        {CROOKED_TRIANGLES, SADDLE_P2_P0, SADDLE_CMUG, 7},
        {GRADED_L_SHAPE, SADDLE_P2_P1, SADDLE_CMUCG, 7},
        {CROOKED_TETRAHEDRA, SADDLE_P1_P1_PSPG, SADDLE_FMG, 5},
    };
    for (int c = 0; c < COUNT_OF(cases); c++) {
        struct fixture fixture;
        fixture_begin(&fixture, cases[c].domain, cases[c].element, c);
        fixture.job.algorithm.type = cases[c].algorithm;
        fixture.job.first_level = 3;
        fixture.job.last_level = cases[c].level;
        const struct saddle_row alone = last_row(fixture.job, 1), shared = last_row(fixture.job, 3);
        assert_true(alone.error_u > 0 && alone.error_u < 0.1);
        assert_int_equal(shared.iterations, alone.iterations);
        assert_near(shared.residual, alone.residual, 0);
        assert_near(shared.error_u, alone.error_u, 0);
        assert_near(shared.error_p, alone.error_p, 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(threads_change_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
