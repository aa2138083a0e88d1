#include "solver/formula/dialects.h"

#include <math.h>
#include <strings.h>

static const struct {
    const char *foreign, *own;
} synonyms[] = {
    {"M_PI", "pi"},        {"DOLFIN_PI", "pi"},  {"fabs", "abs"},      {"absolute", "abs"},
    {"arcsinh", "asinh"},  {"arccosh", "acosh"}, {"arctanh", "atanh"}, {"atan_2", "atan2"},
    {"power", "pow"},      {"CubeRoot", "cbrt"}, {"ceiling", "ceil"},  {"sgn", "sign"},
    {"UnitStep", "step"},  {"fmin", "min"},      {"minimum", "min"},   {"min_value", "min"},
    {"fmax", "max"},       {"maximum", "max"},   {"max_value", "max"}, {"where", "if"},
    {"conditional", "if"},
};

#define DOLFIN_EPS 3e-16

static const struct {
    const char *name;
    double value;
} constants[] = {
    {"M_E", M_E},         {"M_PI_2", M_PI_2},         {"M_PI_4", M_PI_4},
    {"M_SQRT2", M_SQRT2}, {"DOLFIN_EPS", DOLFIN_EPS}, {"true", 1},
    {"false", 0},
};

static formula same(struct formula_graph *graph, const formula *of)
{
    (void)graph;
    return of[0];
}

static formula square(struct formula_graph *graph, const formula *of)
{
    return formula_raise(graph, of[0], 2);
}

static formula quotient(struct formula_graph *graph, const formula *of)
{
    return formula_divide(graph, of[0], of[1]);
}

/* With the sign of the divisor, as in MATLAB, NumPy, SymPy and Mathematica. */
static formula modulo(struct formula_graph *graph, const formula *of)
{
    const formula whole = formula_call(graph, OP_FLOOR, quotient(graph, of));
    return formula_subtract(graph, of[0], formula_multiply(graph, of[1], whole));
}

#define RECIPROCAL(name, operation)                                                                \
    static formula name(struct formula_graph *graph, const formula *of)                            \
    {                                                                                              \
        return formula_raise(graph, formula_call(graph, operation, of[0]), -1);                    \
    }

RECIPROCAL(cotangent, OP_TAN)
RECIPROCAL(secant, OP_COS)
RECIPROCAL(cosecant, OP_SIN)
RECIPROCAL(hyperbolic_cotangent, OP_TANH)
RECIPROCAL(hyperbolic_secant, OP_COSH)
RECIPROCAL(hyperbolic_cosecant, OP_SINH)

static formula greater(struct formula_graph *graph, const formula *of)
{
    return formula_apply(graph, OP_LESS, of[1], of[0], ZERO);
}

static formula at_least(struct formula_graph *graph, const formula *of)
{
    return formula_apply(graph, OP_AT_MOST, of[1], of[0], ZERO);
}

static formula equal(struct formula_graph *graph, const formula *of)
{
    return formula_equal(graph, of[0], of[1]);
}

static formula unequal(struct formula_graph *graph, const formula *of)
{
    return formula_not(graph, equal(graph, of));
}

static formula near(struct formula_graph *graph, const formula *of)
{
    const formula distance = formula_call(graph, OP_ABS, formula_subtract(graph, of[0], of[1]));
    return formula_apply(graph, OP_AT_MOST, distance, of[2], ZERO);
}

static formula both(struct formula_graph *graph, const formula *of)
{
    return formula_and(graph, of[0], of[1]);
}

static formula either(struct formula_graph *graph, const formula *of)
{
    return formula_or(graph, of[0], of[1]);
}

static formula opposite(struct formula_graph *graph, const formula *of)
{
    return formula_not(graph, of[0]);
}

/* The second argument is the value at 0. */
static formula heaviside(struct formula_graph *graph, const formula *of)
{
    const formula positive = formula_apply(graph, OP_LESS, ZERO, of[0], ZERO);
    return formula_apply(graph, OP_SELECT, of[0], positive, of[1]);
}

static const struct function functions[] = {
    {"Constant", 1, .build = same},
    {"sqr", 1, .build = square},
    {"square", 1, .build = square},
    {"Rational", 2, .build = quotient},
    {"mod", 2, .build = modulo},
    {"cot", 1, .build = cotangent},
    {"sec", 1, .build = secant},
    {"csc", 1, .build = cosecant},
    {"coth", 1, .build = hyperbolic_cotangent},
    {"sech", 1, .build = hyperbolic_secant},
    {"csch", 1, .build = hyperbolic_cosecant},
    {"lt", 2, .operation = OP_LESS},
    {"le", 2, .operation = OP_AT_MOST},
    {"gt", 2, .build = greater},
    {"ge", 2, .build = at_least},
    {"Eq", 2, .build = equal},
    {"Ne", 2, .build = unequal},
    {"near", 3, .build = near, .takes = TAKES_ONE_FEWER, .usual = DOLFIN_EPS},
    {"And", 2, .build = both, .takes = TAKES_ANY_NUMBER},
    {"logical_and", 2, .build = both},
    {"Or", 2, .build = either, .takes = TAKES_ANY_NUMBER},
    {"logical_or", 2, .build = either},
    {"Not", 1, .build = opposite},
    {"logical_not", 1, .build = opposite},
    {"Heaviside", 2, .build = heaviside, .takes = TAKES_ONE_FEWER, .usual = 0.5},
    {"HeavisideTheta", 2, .build = heaviside, .takes = TAKES_ONE_FEWER, .usual = 0.5},
    {"Piecewise", 0, .takes = TAKES_PIECES},
};

const char *dialect_synonym(const char *name)
{
    for (int i = 0; i < COUNT_OF(synonyms); i++)
        if (strcasecmp(name, synonyms[i].foreign) == 0)
            return synonyms[i].own;
    return NULL;
}

bool dialect_resolve(struct formula_graph *graph, const char *name,
                     const struct function **function, formula *value)
{
    *function = NULL;
    for (int i = 0; i < COUNT_OF(constants); i++)
        if (strcasecmp(name, constants[i].name) == 0) {
            *value = formula_number(graph, constants[i].value);
            return true;
        }
    for (int i = 0; i < COUNT_OF(functions); i++)
        if (strcasecmp(name, functions[i].name) == 0)
            *function = &functions[i];
    return *function != NULL;
}

static formula angle_of_point(struct formula_graph *graph, const formula *of)
{
    return formula_apply(graph, OP_ATAN2, of[1], of[0], ZERO);
}

static formula logarithm_to_base(struct formula_graph *graph, const formula *of)
{
    const formula of_base = formula_call(graph, OP_LOG, of[0]);
    return formula_divide(graph, formula_call(graph, OP_LOG, of[1]), of_base);
}

const struct function *dialect_with_two_arguments(const struct function *function)
{
    static const struct function forms[] = {{"ArcTan", 2, .build = angle_of_point},
                                            {"Log", 2, .build = logarithm_to_base}};
    for (int i = 0; i < COUNT_OF(forms); i++)
        if (strcasecmp(function->name, forms[i].name) == 0)
            return &forms[i];
    return NULL;
}
