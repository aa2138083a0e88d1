/* What formulas mean, and what is said about those that mean nothing. */
#include "solver/base/suggest.h"
#include "solver/formula/program.h"
#include "tests/unit/check.h"

#include <stdio.h>
#include <string.h>

static const double x = 0.3, y = -0.7, z = 0.4;
static const struct saddle_parameter parameters[] = {{"nu", 0.25}, {"Re", 40}, {"λ", 3}};

static enum saddle_status evaluate(const char *text, int dimension, const double point[3],
                                   double *value, struct saddle_error *error)
{
    struct arena arena = {.error = error};
    struct formula_graph *graph;
    const struct formula_program *program;
    struct formula_workspace *workspace;
    formula root;
    assert_ok(formula_graph_create(&arena, dimension, parameters, COUNT_OF(parameters), &graph));
    const enum saddle_status status = formula_parse(graph, text, &root);
    if (status == SADDLE_OK) {
        assert_ok(formula_compile(&arena, graph, &root, 1, &program));
        assert_ok(formula_workspace_create(&arena, program, &workspace));
        *value = formula_run_points(workspace, (const double(*)[3])point, 1)[0][0];
    }
    arena_release(&arena);
    return status;
}

static double value_at(const char *text, int dimension, double at_x, double at_y, double at_z)
{
    struct saddle_error error;
    double value = NAN;
    if (evaluate(text, dimension, (double[]){at_x, at_y, at_z}, &value, &error) != SADDLE_OK)
        fail_msg("%.60s: %s", text, error.message);
    return value;
}

static void assert_refused(const char *text, const char *message)
{
    struct saddle_error error = {0};
    double value;
    if (evaluate(text, 2, (double[]){x, y, 0}, &value, &error) != SADDLE_INVALID_INPUT ||
        !strstr(error.message, message))
        fail_msg("%.60s gave \"%s\", not \"%s\"", text, error.message, message);
}

struct meaning {
    const char *text;
    double value;
};

static void assert_meanings(const struct meaning *meanings, int count)
{
    for (int i = 0; i < count; i++) {
        const double value = value_at(meanings[i].text, 3, x, y, z), expected = meanings[i].value;
        if (!(fabs(value - expected) <= 2e-15 * fabs(expected)))
            fail_msg("%s is %.17g, not %.17g", meanings[i].text, value, expected);
    }
}

static void operators_bind_as_in_mathematics(void **state)
{
    (void)state;
    const struct meaning meanings[] = {
        {"-3^2", -9},
        {"2^3^2", 512},
        {"2**3**2", 512},
        {"pow(2, 9)", 512},
        {"2^-1", 0.5},
        {"1-2-3", -4},
        {"8/4/2", 1},
        {"1+2*3", 7},
        {"--x", x},
        {"-y^2", -y * y},
        {"x/y*z", x / y * z},
        {"y^3", y * y * y},
        {"y^-2", 1 / (y * y)},
        {"1.5e2+.5+2.+1E-1", 152.6},
        {"nu*Re*λ", 30},
        {"sqrt(y^2)", -y},
        {"(y^2)^1.5", -y * y * y},
        {"x^z", pow(x, z)},
        {"2^x", pow(2, x)},
        {"x^-1.5", pow(x, -1.5)},
        {"x^100", pow(x, 100)},
        {"r", sqrt(x * x + y * y + z * z)},
        {"theta", atan2(y, x) + 2 * M_PI},
        {"0 < x <= 0.3", 1},
        {"0 < y < 1", 0},
        {"1 > x >= 0.4", 0},
        {"(x > y) + 1", 2},
    };
    assert_meanings(meanings, COUNT_OF(meanings));
    assert_near(value_at("r", 2, 3, 4, 12), 5, 0);
}

static void functions_agree_with_the_c_library(void **state)
{
    (void)state;
    const struct meaning meanings[] = {
        {"sin(x)", sin(x)},
        {"cos(x)", cos(x)},
        {"tan(x)", tan(x)},
        {"asin(y)", asin(y)},
        {"acos(y)", acos(y)},
        {"atan(y)", atan(y)},
        {"sinh(y)", sinh(y)},
        {"cosh(y)", cosh(y)},
        {"tanh(y)", tanh(y)},
        {"asinh(y)", asinh(y)},
        {"acosh(1+x)", acosh(1 + x)},
        {"atanh(y)", atanh(y)},
        {"exp(y)", exp(y)},
        {"log(x)", log(x)},
        {"ln(x)", log(x)},
        {"log10(x)", log10(x)},
        {"log2(x)", log2(x)},
        {"sqrt(x)", sqrt(x)},
        {"cbrt(y)", cbrt(y)},
        {"erf(y)", erf(y)},
        {"erfc(y)", erfc(y)},
        {"abs(y)", -y},
        {"sign(y)", -1},
        {"sign(0*x)", 0},
        {"floor(y)", -1},
        {"ceil(x)", 1},
        {"step(x)", 1},
        {"step(y)", 0},
        {"min(x, y)", y},
        {"max(x, y)", x},
        {"atan2(y, x)", atan2(y, x)},
        {"hypot(x, z)", 0.5},
        {"arctan(y)", atan(y)},
        {"if(y < 0, 2, sqrt(y))", 2},
        {"if(nu > 1, 1/0, x)", x},
    };
    assert_meanings(meanings, COUNT_OF(meanings));
}

static void formulas_work_as_people_type_them(void **state)
{
    (void)state;
    const struct meaning meanings[] = {
        {"2x", 2 * x},
        {"2 x y", 2 * x * y},
        {"2πx", 2 * M_PI * x},
        {"2x^2", 2 * x * x},
        {"x²y³", x * x * y * y * y},
        {"x⁻¹", 1 / x},
        {"−x", -x},
        {"x·y×z", x * y * z},
        {"Sin(PI*X)", sin(M_PI * x)},
        {"x(1-x)", x * (1 - x)},
        {"(1+x)(1+y)", (1 + x) * (1 + y)},
        {"sin(x)cos(y)", sin(x) * cos(y)},
        {"√(x)", sqrt(x)},
        {"e^x", exp(x)},
        {"2e^x", 2 * exp(x)},
        {"2exp(x)", 2 * exp(x)},
        {"x^2y", x * x * y},
        {"pi^2 x", M_PI * M_PI * x},
        {"\uFEFF x\u00A0+\r\n\t1", x + 1},
        {"cos(θ)", x / hypot(x, y)},
    };
    assert_meanings(meanings, COUNT_OF(meanings));
}

static void formulas_work_as_people_paste_them(void **state)
{
    (void)state;
    const struct meaning meanings[] = {
        /* FEniCS and C */
        {"x[0]*(1 - x[1])*pow(x[2], 2)", x * (1 - y) * z * z},
        {"std::sin(M_PI*x[0]) + fabs(x[1]);", sin(M_PI * x) - y},
        {"x > 0 && y > 0 ? 1 : y < 0 || z < 0 ? 2 : 3", 2},
        {"x > 0 || y > 0 && z < 0", 1},
        {"1 + (x < 0 ? 1 : 2)*3", 7},
        {"x > 0 ? y > 0 ? 1 : 2 : 3", 2},
        {"x == 0.3 ? 5 : 6", 5},
        {"!(x != 0.3) && nu", 1},
        {"y > 0 && sqrt(y)", 0},
        {"ufl.conditional(ufl.And(gt(x, 0), le(y, 0)), Constant(4), 5)", 4},
        {"near(x[0], 0.3) + near(x, 0.31) + 2*near(x, 0.31, 0.1)", 3},
        {"sqr(y) + cot(x)", y * y + cos(x) / sin(x)},
        /* MATLAB */
        {"x.^2.*y./z", x * x * y / z},
        {"2.^x + 1./x", pow(2, x) + 1 / x},
        {"(x > 0 & y > 0 | z ~= 1) + ~(x > 0)", 1},
        {"piecewise(x < 0, 1, y < 0, 2, 3) + piecewise(x < 0, 1, 30)", 32},
        {"mod(y, 0.5)", y + 1},
        /* NumPy and Python */
        {"np.exp(-x**2)*math.cos(numpy.pi*y)", exp(-x * x) * cos(M_PI * y)},
        {"np.where((x > 0) & ~(y > 0), np.maximum(x, z), np.e)", z},
        {"np.heaviside(x - 0.3, 7)", 7},
        {"2x if x > 0 and not y > 0 else 9", 2 * x},
        {"1 if (x < 0) else 2 if y > 0 or z > 1 else 3", 3},
        {"2 if(x > 0, 3, 4)", 6},
        {"min(x, z, y, 1) + 10max(y, z, x) + 100max(x)", y + 10 * z + 100 * x},
        /* SymPy */
        {"Piecewise((sqrt(y), y > 0), (2, (x > 0) & (x < 1)), (3, True))", 2},
        {"Piecewise((1, x > 0), (2, x > -1))", 1},
        {"Heaviside(x) + 10Heaviside(y) + 100Heaviside(x - 0.3)", 51},
        {"Rational(2, 3)*Abs(y)*Max(x, y, z)*sp.E", -2.0 / 3 * y * z * M_E},
        /* Mathematica */
        {"Sin[2 x] Cos[\\[Pi] y]^2", sin(2 * x) * pow(cos(M_PI * y), 2)},
        {"1.5*^-3 E^-x Sqrt[z]", 1.5e-3 * exp(-x) * sqrt(z)},
        {"ArcTan[x, y] + ArcTan[z]", atan2(y, x) + atan(z)},
        {"Log[2, x]", log2(x)},
        {"2 If[x > 0, Sech[y], 0]", 2 / cosh(y)},
        {"Piecewise[{{1, x < 0}, {2, y > 0}}, 3] + Piecewise[{{10, x < 0}}]", 3},
        {"Piecewise[{{1, x < 0}, {2, y < 0}}]", 2},
    };
    assert_meanings(meanings, COUNT_OF(meanings));
    assert_true(isnan(value_at("Piecewise((1, x < 0))", 2, x, y, 0)));
}

static void parameters_keep_the_names_that_other_languages_use(void **state)
{
    (void)state;
    const struct saddle_parameter given[] = {{"and", 2}, {"not", 3}, {"cot", 5}, {"M_PI", 7},
                                             {"E", 11},  {"np", 13}, {"e", 17}};
    struct saddle_error error;
    struct arena arena = {.error = &error};
    struct formula_graph *graph;
    formula root;
    double value = NAN;
    assert_ok(formula_graph_create(&arena, 2, given, COUNT_OF(given), &graph));
    assert_ok(formula_parse(graph, "not and cot(1) M_PI E^1 np e log(np.e)", &root));
    assert_true(formula_is_constant(graph, root, &value));
    assert_near(value, 510510, 1e-9);
    arena_release(&arena);
}

static void theta_is_zero_on_the_positive_x_axis(void **state)
{
    (void)state;
    assert_near(value_at("theta", 2, 0.5, -0.0, 0), 0, 0);
    assert_near(value_at("theta", 2, 0.01, -1e-17, 0), 0, 0);
    assert_near(value_at("theta", 2, 0.5, -1e-9, 0), 2 * M_PI - 2e-9, 1e-14);
    assert_near(value_at("theta", 2, -0.5, -0.0, 0), M_PI, 1e-15);
    assert_near(value_at("theta", 2, 0, -1, 0), 1.5 * M_PI, 1e-15);
    assert_near(value_at("r^(2/3)*sin(2*theta/3)", 2, 0, 0, 0), 0, 0);
}

static void mistakes_get_a_position_and_a_cure(void **state)
{
    (void)state;
    static const char *const mistakes[][2] = {
        {" ", "empty"},
        {"1,5", "character 2: a comma"},
        {"sin(1,5)", "with a point"},
        {"π·x² + sinn(x)", "character 8: \"sinn\" is not known. Did you mean \"sin\"?"},
        {"re", "Did you mean \"Re\"?"},
        {"R", "\"R\" is not known"},
        {"xy", "\"x\" and \"y\""},
        {"viscosity", "add it to the parameters"},
        {"x+z", "character 3: a 2D problem has no z"},
        {"2*(x+1", "character 3: this \"(\" is never closed"},
        {"x)", "closes nothing"},
        {"x+", "ends too soon"},
        {"x*/y", "character 3: a number, a name"},
        {"x 2", "operator is missing"},
        {"1.2.3", "operator is missing"},
        {"sin x", "needs brackets"},
        {"sin^2(x)", "sin(x)^2"},
        {"atan2(y)", "takes 2 arguments"},
        {"1/2x", "a/(b*c)"},
        {"e^-2x", "a^(b*c)"},
        {"x²^2", "Add brackets"},
        {"2e-x", "exponent is unfinished"},
        {"1e999", "too large"},
        {"0x10", "\"x10\" is not known"},
        {"2[x+1]", "round brackets"},
        {"x^{2}", "round brackets"},
        {"Sin[x)", "character 4: this \"[\" is never closed"},
        {"x[2]", "x[0] and x[1]"},
        {"x[y]", "x[0] and x[1]"},
        {"y[0]", "only x[0]"},
        {"2|x|+1", "abs("},
        {"x<2|y|+1", "abs("},
        {"x and y", "is for conditions"},
        {"!x < 1", "is for conditions"},
        {"x!", "no factorials"},
        {"y == x^2", "not an equation"},
        {"x < 1 == y", "Add brackets"},
        {"log(x, 2)", "takes 1 argument"},
        {"E*x", "\"E\" is not known"},
        {"E^2", "\"E\" is not known"},
        {"np.nu", "is not known"},
        {"Piecewise(x, x < 0, 1)", "write the pieces"},
        {"Piecewise((x, x < 0), 1)", "write the pieces"},
        {"1 if x < 0", "lacks its other value"},
        {"x; y", "Give one formula"},
        {"@(x) x", "right-hand side"},
        {"|x|", "abs("},
        {"u = x", "right-hand side"},
        {"x<0 ? 1", "x < 0 ? a : b"},
        {"mine.sin(x)", "no other prefix"},
        {"\\pi", "LaTeX"},
        {"x∞", "\"∞\" has no meaning"},
        {"x\xE2\x88", "not UTF-8"},
        {"x\x1B", "\\x1B"},
    };
    for (int i = 0; i < COUNT_OF(mistakes); i++)
        assert_refused(mistakes[i][0], mistakes[i][1]);
}

static const char *repeated(const char *start, int count, const char *middle, const char *end)
{
    static char text[2 * FORMULA_MAX_LENGTH];
    char *next = text;
    for (int i = 0; i < count; i++)
        next = stpcpy(next, start);
    next = stpcpy(next, middle);
    for (int i = 0; i < count; i++)
        next = stpcpy(next, end);
    return text;
}

static void limits_are_exact(void **state)
{
    (void)state;
    assert_near(value_at(repeated("(", FORMULA_MAX_DEPTH, "x", ")"), 2, x, y, 0), x, 0);
    assert_refused(repeated("(", FORMULA_MAX_DEPTH + 1, "x", ")"), "nested more than 100");
    assert_refused(repeated("-", 5000, "x", ""), "nested");
    assert_refused(repeated("x?1:", 2000, "x", ""), "nested");
    assert_refused(repeated("x^", 4000, "x", ""), "nested");
    const int pairs = FORMULA_MAX_LENGTH / 4 - 1;
    assert_near(value_at(repeated("x+y+", pairs, "1000", ""), 2, 1, 2, 0), 3 * pairs + 1000, 0);
    assert_refused(repeated("x+y+", pairs, "10000", ""), "longer than 10000");
    assert_refused(repeated("a", FORMULA_MAX_NAME + 1, "", ""), "longer than 40");
}

static void a_graph_that_outgrows_its_limit_says_so(void **state)
{
    (void)state;
    struct saddle_error error;
    struct arena arena = {.error = &error};
    struct formula_graph *graph;
    const struct formula_program *program;
    formula root;
    assert_ok(formula_graph_create(&arena, 2, NULL, 0, &graph));
    assert_ok(formula_parse(graph, repeated("sin(x+y)*x*", 900, "y", ""), &root));
    for (int order = 0; order < 8; order++)
        root = formula_derivative(graph, root, order % 2);
    assert_int_equal(formula_compile(&arena, graph, &root, 1, &program), SADDLE_INVALID_INPUT);
    assert_non_null(strstr(error.message, "more than 100000 operations"));
    arena_release(&arena);
}

static void bad_parameters_are_refused(void **state)
{
    (void)state;
    static const struct {
        struct saddle_parameter second;
        const char *message;
    } cases[] = {
        {{"a", 2}, "twice"},   {{"x", 2}, "already"},       {{"sin", 2}, "already"},
        {{"π", 2}, "already"}, {{"2b", 2}, "Rename"},       {{"b c", 2}, "Rename"},
        {{NULL, 2}, "Rename"}, {{"b", INFINITY}, "finite"},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        struct saddle_error error;
        struct arena arena = {.error = &error};
        struct formula_graph *graph;
        const struct saddle_parameter given[] = {{"a", 1}, {"e", 1}, {"R", 1}, cases[i].second};
        assert_ok(formula_graph_create(&arena, 2, given, 3, &graph));
        assert_int_equal(formula_graph_create(&arena, 2, given, 4, &graph), SADDLE_INVALID_INPUT);
        assert_non_null(strstr(error.message, cases[i].message));
        arena_release(&arena);
    }
}

static void suggestions_are_close_or_absent(void **state)
{
    (void)state;
    static const char *const names[] = {"cmu", "cmug", NULL, "cmucg", "multigrid", "x"};
    assert_string_equal(suggest_closest("CMUGC", names, COUNT_OF(names)), "cmug");
    assert_string_equal(suggest_closest("mutligird", names, COUNT_OF(names)), "multigrid");
    assert_null(suggest_closest("direct", names, COUNT_OF(names)));
    assert_null(suggest_closest("t", names, COUNT_OF(names)));
    assert_null(suggest_closest("", names, COUNT_OF(names)));
    assert_null(suggest_closest(repeated("cmu", 100, "", ""), names, COUNT_OF(names)));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operators_bind_as_in_mathematics),
        cmocka_unit_test(functions_agree_with_the_c_library),
        cmocka_unit_test(formulas_work_as_people_type_them),
        cmocka_unit_test(formulas_work_as_people_paste_them),
        cmocka_unit_test(parameters_keep_the_names_that_other_languages_use),
        cmocka_unit_test(theta_is_zero_on_the_positive_x_axis),
        cmocka_unit_test(mistakes_get_a_position_and_a_cure),
        cmocka_unit_test(limits_are_exact),
        cmocka_unit_test(a_graph_that_outgrows_its_limit_says_so),
        cmocka_unit_test(bad_parameters_are_refused),
        cmocka_unit_test(suggestions_are_close_or_absent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
