#include "solver/fem/quadrature.h"
#include "tests/unit/check.h"

/* The mean of a product of powers of barycentric coordinates is d! a! b! c! / (d + a + b + c)!. */
static void check_monomial(const struct rule *rule, int dimension, const int powers[4])
{
    double expected = tgamma(dimension + 1), sum = 0;
    int degree = 0;
    for (int v = 0; v <= dimension; v++) {
        expected *= tgamma(powers[v] + 1);
        degree += powers[v];
    }
    for (int q = 0; q < rule->count; q++) {
        double value = rule->weights[q];
        for (int v = 0; v <= dimension; v++)
            value *= pow(rule->points[q][v], powers[v]);
        sum += value;
    }
    assert_near(sum, expected / tgamma(dimension + degree + 1), 1e-15);
}

static void check_degree(const struct rule *rule, int dimension, int degree)
{
    for (int code = 0; code < 9 * 9 * 9 * 9; code++) {
        const int powers[4] = {code % 9, code / 9 % 9, code / 81 % 9, code / 729};
        if (powers[0] + powers[1] + powers[2] + powers[3] <= degree)
            check_monomial(rule, dimension, powers);
    }
}

static void rules_are_exact_to_their_degree(void **state)
{
    (void)state;
    for (int dimension = 1; dimension <= 3; dimension++)
        for (int degree = 0; degree <= (dimension == 3 ? 5 : BEST_DEGREE); degree++) {
            struct rule rule;
            rule_create(dimension, degree, &rule);
            check_degree(&rule, dimension, degree);
        }
}

static void the_halves_add_up_to_degree_six(void **state)
{
    (void)state;
    struct rule halves[2];
    rule_create_sextic(halves);
    struct rule *whole = &halves[0];
    for (int q = 0; q < halves[1].count; q++) {
        for (int v = 0; v < 4; v++)
            whole->points[whole->count][v] = halves[1].points[q][v];
        whole->weights[whole->count++] = halves[1].weights[q];
    }
    check_degree(whole, 3, 6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(rules_are_exact_to_their_degree),
                                       cmocka_unit_test(the_halves_add_up_to_degree_six)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
