/* What the rows of fields, methods and problems must hold, and what a caller in C gets from them.
 */
#include "solver/job/combinations.h"
#include "solver/job/fields/field.h"
#include "tests/unit/mesh_check.h"

static void assert_sound_value(const struct field *field, const char *group, void *job)
{
    (void)group;
    if (field->kind == KIND_CHOICE && !choice_at(field->choices, (int)field_number(field, job)))
        fail_msg("The default of %s is none of its choices", field->key);
    if (field->kind != KIND_NUMBER)
        return;
    const double value = field_number(field, job);
    if (field->may_be_auto)
        assert_near(value, SADDLE_AUTO, 0);
    else if (field->zero_is_off)
        assert_near(value, 0, 0);
    else if (!range_holds(field->range, value) && !(field->null_is_off && isinf(value)))
        fail_msg("The default of %s, %g, is out of its range", field->key, value);
}

static void every_combination_gets_sound_defaults(void **state)
{
    unsigned problems = 0, algorithms = 0;
    struct combination cell;
    for (int i = 0; combination_at((struct combination){0}, i, &cell); i++) {
        struct job job = job_default();
        job.problem.type = cell.problem;
        job.domain.type = cell.dimension == 3 ? SADDLE_UNIT_CUBE : SADDLE_UNIT_SQUARE;
        job.algorithm.type = cell.algorithm;
        job.element = cell.element;
        const struct mesh *mesh;
        assert_ok(job_prepare(*state, &job, &mesh));
        fields_visit(spec_fields, assert_sound_value, &job);
        problems |= CHOICE(cell.problem);
        algorithms |= CHOICE(cell.algorithm);
    }
    /* No row is out of reach. */
    assert_int_equal(problems, choices_with(&problem_choices, ~0U));
    assert_int_equal(algorithms, choices_with(&algorithm_choices, ~0U));
}

static void the_usual_method_follows_rank_and_preference(void **state)
{
    (void)state;
    static const struct combination usual[] = {
        {SADDLE_STOKES, 2, SADDLE_CMUCG, SADDLE_P2_P1},
        {SADDLE_STOKES, 3, SADDLE_FMG, SADDLE_P1_P1_PSPG},
        {SADDLE_DIV_CURL, 2, SADDLE_MI2US, SADDLE_P1_P1},
        {SADDLE_DARCY, 2, SADDLE_HYBRID_CG, SADDLE_RT0_P0},
    };
    for (int i = 0; i < COUNT_OF(usual); i++) {
        const struct combination wanted = {usual[i].problem, usual[i].dimension, 0, 0};
        struct combination found = {0};
        assert_true(combination_at(wanted, 0, &found));
        assert_int_equal(found.algorithm, usual[i].algorithm);
        assert_int_equal(found.element, usual[i].element);
    }
}

static void assert_job_refused(struct arena *arena, struct job job, const char *words)
{
    const struct mesh *mesh;
    assert_refused(arena, job_prepare(arena, &job, &mesh), words);
}

static void values_outside_a_row_are_refused(void **state)
{
    struct job job = job_default();
    job.algorithm.cycle = 4;
    assert_job_refused(*state, job, "algorithm.cycle is 4, which is none of V, W or variable-V.");
    job = job_default();
    job.element = -1;
    assert_job_refused(*state, job, "element is -1, which is none of p2-p1, ");
    job = job_default();
    job.iteration_limit = 0;
    assert_job_refused(*state, job,
                       "/limits/iterations: This must be a whole number from 1 to 1000000, not 0.");
    job = job_default();
    job.target_error = SADDLE_AUTO;
    assert_job_refused(*state, job, "/target_error: This must be a number above 0 and below 1");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ARENA_TEST(every_combination_gets_sound_defaults),
        cmocka_unit_test(the_usual_method_follows_rank_and_preference),
        ARENA_TEST(values_outside_a_row_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
