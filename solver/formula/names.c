#include "solver/formula/names.h"

#include "solver/base/suggest.h"
#include "solver/base/text.h"
#include "solver/formula/dialects.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static formula coordinate(struct formula_graph *graph, int axis)
{
    return graph_leaf(graph, OP_COORDINATE, axis);
}

static formula radius(struct formula_graph *graph)
{
    formula sum = ZERO;
    for (int axis = 0; axis < graph->dimension; axis++)
        sum = formula_add(graph, sum, formula_raise(graph, coordinate(graph, axis), 2));
    return formula_raise(graph, sum, 0.5);
}

static formula angle(struct formula_graph *graph)
{
    const formula x = coordinate(graph, 0), y = coordinate(graph, 1);
    return formula_call(graph, OP_WRAP_ANGLE, formula_apply(graph, OP_ATAN2, y, x, ZERO));
}

enum variable { X, Y, Z, R, THETA, PI, E, VARIABLE_COUNT };
static const char *const variables[VARIABLE_COUNT] = {"x", "y", "z", "r", "theta", "pi", "e"};

static formula variable_value(struct formula_graph *graph, enum variable variable)
{
    if (variable <= Z)
        return coordinate(graph, (int)variable);
    if (variable >= PI)
        return formula_number(graph, variable == PI ? M_PI : M_E);
    return variable == R ? radius(graph) : angle(graph);
}

static formula square_root(struct formula_graph *graph, const formula *of)
{
    return formula_raise(graph, of[0], 0.5);
}

static formula decimal_logarithm(struct formula_graph *graph, const formula *of)
{
    return formula_divide(graph, formula_call(graph, OP_LOG, of[0]), formula_number(graph, M_LN10));
}

static formula binary_logarithm(struct formula_graph *graph, const formula *of)
{
    return formula_divide(graph, formula_call(graph, OP_LOG, of[0]), formula_number(graph, M_LN2));
}

static formula sign(struct formula_graph *graph, const formula *of)
{
    return formula_sign(graph, of[0]);
}

static formula ceiling(struct formula_graph *graph, const formula *of)
{
    return formula_negate(graph, formula_call(graph, OP_FLOOR, formula_negate(graph, of[0])));
}

static formula unit_step(struct formula_graph *graph, const formula *of)
{
    return formula_apply(graph, OP_AT_MOST, ZERO, of[0], ZERO);
}

static formula minimum(struct formula_graph *graph, const formula *of)
{
    const formula ascending = formula_apply(graph, OP_LESS, of[0], of[1], ZERO);
    return formula_apply(graph, OP_SELECT, ascending, of[0], of[1]);
}

static formula maximum(struct formula_graph *graph, const formula *of)
{
    const formula ascending = formula_apply(graph, OP_LESS, of[0], of[1], ZERO);
    return formula_apply(graph, OP_SELECT, ascending, of[1], of[0]);
}

static formula hypotenuse(struct formula_graph *graph, const formula *of)
{
    const formula first = formula_raise(graph, of[0], 2), second = formula_raise(graph, of[1], 2);
    return formula_raise(graph, formula_add(graph, first, second), 0.5);
}

#define AS_FUNCTION(code, function) {#function, 1, .operation = (code)},

static const struct function functions[] = {
    LIBRARY_FUNCTIONS(AS_FUNCTION) /* and these: */
    {"ln", 1, .operation = OP_LOG},
    {"arcsin", 1, .operation = OP_ASIN},
    {"arccos", 1, .operation = OP_ACOS},
    {"arctan", 1, .operation = OP_ATAN},
    {"abs", 1, .operation = OP_ABS},
    {"floor", 1, .operation = OP_FLOOR},
    {"pow", 2, .operation = OP_POWER},
    {"atan2", 2, .operation = OP_ATAN2},
    {"arctan2", 2, .operation = OP_ATAN2},
    {"if", 3, .operation = OP_SELECT},
    {"sqrt", 1, .build = square_root},
    {"log10", 1, .build = decimal_logarithm},
    {"log2", 1, .build = binary_logarithm},
    {"sign", 1, .build = sign},
    {"ceil", 1, .build = ceiling},
    {"step", 1, .build = unit_step},
    {"min", 2, .build = minimum, .takes = TAKES_ANY_NUMBER},
    {"max", 2, .build = maximum, .takes = TAKES_ANY_NUMBER},
    {"hypot", 2, .build = hypotenuse},
};

formula function_apply(struct formula_graph *graph, const struct function *function,
                       const formula arguments[MOST_ARGUMENTS])
{
    if (function->build)
        return function->build(graph, arguments);
    return formula_apply(graph, function->operation, arguments[0], arguments[1], arguments[2]);
}

/* The parameters, then the variables, then the functions. */
struct name_list {
    const char *names[FORMULA_MAX_PARAMETERS + VARIABLE_COUNT + COUNT_OF(functions)];
    int count;
};

static struct name_list list_names(const struct formula_graph *graph)
{
    struct name_list list = {.count = 0};
    for (int i = 0; i < graph->parameter_count; i++)
        list.names[list.count++] = graph->parameters[i].name;
    for (int i = 0; i < VARIABLE_COUNT; i++)
        list.names[list.count++] = variables[i];
    for (int i = 0; i < COUNT_OF(functions); i++)
        list.names[list.count++] = functions[i].name;
    return list;
}

static int find_name(const struct name_list *list, int first, const char *name,
                     int (*compare)(const char *, const char *))
{
    for (int i = first; i < list->count; i++)
        if (compare(list->names[i], name) == 0)
            return i;
    return -1;
}

/* Where two known names meet in `name`, as in "xy" or "sinx", or 0. */
static int find_seam(const struct name_list *list, const char *name)
{
    for (int i = 0; i < list->count; i++) {
        const size_t length = strlen(list->names[i]);
        if (strncmp(name, list->names[i], length) == 0 &&
            find_name(list, 0, name + length, strcmp) >= 0)
            return (int)length;
    }
    return 0;
}

static enum saddle_status refuse_name(const struct formula_graph *graph,
                                      const struct name_list *list, const struct token *token)
{
    struct saddle_error *error = graph->arena->error;
    const char *name = token->name;
    char fields[FORMULA_MAX_FIELDS * (FORMULA_MAX_NAME + 2) + 1] = "";
    for (int f = 0; graph->fields && f < FORMULA_MAX_FIELDS; f++)
        if (graph->fields[f])
            snprintf(fields + strlen(fields), FORMULA_MAX_NAME + 3, "%s, ", graph->fields[f]);
    const int seam = *fields ? 0 : find_seam(list, name);
    const char *closest = *fields ? NULL : suggest_closest(name, list->names, list->count);
    if (seam && (!closest || strlen(closest) < strlen(name)))
        return FAIL_AT(error, token,
                       "\"%s\" is not known. If it is \"%.*s\" and \"%s\", write products as in "
                       "x*y and functions as in sin(x).",
                       name, seam, name, name + seam);
    if (closest)
        return FAIL_AT(
            error, token,
            "\"%s\" is not known. Did you mean \"%s\"? If not, add it to the parameters.", name,
            closest);
    return FAIL_AT(
        error, token,
        "\"%s\" is not known. Use %sx, y, %sr, theta, pi or a function such as sin(x), or "
        "add it to the parameters.",
        name, fields, graph->dimension == 3 ? "z, " : "");
}

bool name_is_parameter(const struct formula_graph *graph, const char *name)
{
    for (int i = 0; i < graph->parameter_count; i++)
        if (strcmp(graph->parameters[i].name, name) == 0)
            return true;
    return false;
}

void formula_graph_name_fields(struct formula_graph *graph,
                               const char *const names[FORMULA_MAX_FIELDS])
{
    graph->fields = names;
}

/* A parameter P is not the field p. */
static int find_field(const struct formula_graph *graph, const struct token *token)
{
    for (int f = 0; graph->fields && !token->qualified && f < FORMULA_MAX_FIELDS; f++)
        if (graph->fields[f] && (name_is_parameter(graph, token->name) ? strcmp : strcasecmp)(
                                    graph->fields[f], token->name) == 0)
            return f;
    return -1;
}

enum saddle_status name_resolve(struct formula_graph *graph, const struct token *token,
                                const struct function **function, formula *value)
{
    const struct name_list list = list_names(graph);
    const int parameter_count = graph->parameter_count, field = find_field(graph, token);
    if (field >= 0 && name_is_parameter(graph, token->name))
        return FAIL_AT(
            graph->arena->error, token,
            "\"%s\" is both a parameter and a field of the solution. Rename the parameter.",
            token->name);
    if (field >= 0) {
        *function = NULL;
        *value = graph_leaf(graph, OP_FIELD, field);
        return SADDLE_OK;
    }
    /* np.e is Euler's number whatever the parameters are, and np.x is nothing. */
    int index = token->qualified ? find_name(&list, parameter_count + PI, token->name, strcasecmp)
                                 : find_name(&list, 0, token->name, strcmp);
    /* R and E are more likely a forgotten radius and modulus than r and e. */
    if (index < 0 && !token->qualified && strcmp(token->name, "R") != 0 &&
        strcmp(token->name, "E") != 0)
        index = find_name(&list, parameter_count, token->name, strcasecmp);
    if (index < 0 && dialect_synonym(token->name))
        index = find_name(&list, parameter_count, dialect_synonym(token->name), strcmp);
    if (index < 0)
        return dialect_resolve(graph, token->name, function, value)
                   ? SADDLE_OK
                   : refuse_name(graph, &list, token);
    const int builtin = index - parameter_count;
    if (builtin == Z && graph->dimension < 3)
        return FAIL_AT(graph->arena->error, token, "a 2D problem has no z. Use x and y.");
    *function = builtin >= VARIABLE_COUNT ? &functions[builtin - VARIABLE_COUNT] : NULL;
    if (builtin < 0)
        *value = formula_number(graph, graph->parameters[index].value);
    else if (!*function)
        *value = variable_value(graph, builtin);
    return SADDLE_OK;
}

/* Against the names that the graph has so far. A parameter may take the place of e. */
static enum saddle_status check_parameter(const struct formula_graph *graph,
                                          const struct saddle_parameter *parameter)
{
    struct saddle_error *error = graph->arena->error;
    const char *name = parameter->name ? parameter->name : "";
    struct token token = token_before(name);
    if (token_advance(&token, error) != SADDLE_OK || token.kind != TOKEN_NAME || token.qualified ||
        (size_t)token.length != strlen(name))
        return FAIL(error, SADDLE_INVALID_INPUT,
                    "A parameter's name is a letter and then letters, digits or _, at most %d "
                    "bytes in all. Rename \"%s\".",
                    FORMULA_MAX_NAME, text_quote(name, strlen(name)).chars);
    const struct name_list list = list_names(graph);
    const int index = find_name(&list, 0, token.name, strcmp);
    if (index >= 0 && index < graph->parameter_count)
        return FAIL(error, SADDLE_INVALID_INPUT, "The parameter \"%s\" is given twice. Keep one.",
                    name);
    if (index >= 0 && index != graph->parameter_count + E)
        return FAIL(error, SADDLE_INVALID_INPUT,
                    "\"%s\" already has a meaning in formulas. Rename the parameter.", name);
    if (!isfinite(parameter->value))
        return FAIL(error, SADDLE_INVALID_INPUT, "The parameter \"%s\" must be a finite number.",
                    name);
    return SADDLE_OK;
}

enum saddle_status formula_graph_create(struct arena *arena, int dimension,
                                        const struct saddle_parameter *parameters,
                                        int parameter_count, struct formula_graph **graph)
{
    if (parameter_count > FORMULA_MAX_PARAMETERS)
        return FAIL(arena->error, SADDLE_INVALID_INPUT,
                    "There are %d parameters, and the limit is %d. Write some into the formulas.",
                    parameter_count, FORMULA_MAX_PARAMETERS);
    TRY(graph_create(arena, FORMULA_MAX_NODES, graph));
    (*graph)->dimension = dimension;
    (*graph)->parameters = parameters;
    for (int i = 0; i < parameter_count; i++) {
        TRY(check_parameter(*graph, &parameters[i]));
        (*graph)->parameter_count++;
    }
    return SADDLE_OK;
}
