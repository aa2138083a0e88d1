/* The JSON Schema of a spec. Keywords that begin with x- are there to drive a form. */
#include "schema/fields.h"
#include "schema/spec.h"
#include "solver/job/combinations.h"

#include <math.h>
#include <string.h>

static cJSON *describe(const struct field *field, const struct choices *types);

static cJSON *names_of(const struct choices *choices, unsigned set)
{
    cJSON *names = cJSON_CreateArray();
    for (int value = 0; value < choices->count; value++)
        if ((set & CHOICE(value)) && choice_at(choices, value))
            cJSON_AddItemToArray(names, cJSON_CreateString(choice_name(choices, value)));
    return names;
}

static cJSON *names_with(const struct choices *choices, unsigned traits)
{
    return names_of(choices, choices_with(choices, traits));
}

static void describe_choices(cJSON *schema, const struct choices *choices)
{
    cJSON *names = names_of(choices, ALL_CHOICES);
    json_set(schema, "enum", names);
    cJSON *list = cJSON_AddArrayToObject(schema, "x-choices");
    for (int value = 0; value < choices->count; value++) {
        const struct choice *choice = choice_at(choices, value);
        if (!choice)
            continue;
        cJSON *entry = cJSON_CreateObject();
        cJSON_AddStringToObject(entry, "name", choice->name);
        cJSON_AddStringToObject(entry, "title", choice->title);
        json_set(entry, "description", json_string_or_null(choice->description));
        cJSON_AddItemToArray(list, entry);
        if (choice->alias)
            cJSON_AddItemToArray(names, cJSON_CreateString(choice->alias));
    }
}

static void describe_number(cJSON *schema, const struct field *field)
{
    const struct range *range = field->range;
    const char *const types[] = {range->whole ? "integer" : "number", "string"};
    json_set(schema, "type", cJSON_CreateStringArray(types, 2));
    json_set(schema, "x-kind", cJSON_CreateString(types[0]));
    cJSON_AddNumberToObject(schema, range->above ? "exclusiveMinimum" : "minimum", range->least);
    if (isfinite(range->most))
        cJSON_AddNumberToObject(schema, range->below ? "exclusiveMaximum" : "maximum", range->most);
    if (field->may_be_auto)
        cJSON_AddTrueToObject(schema, "x-auto");
    if (field->null_is_off)
        cJSON_AddTrueToObject(schema, "x-null-is-off");
}

static cJSON *add_property(cJSON *schema, const char *key)
{
    return cJSON_AddObjectToObject(cJSON_AddObjectToObject(schema, "properties"), key);
}

/* An object that gives this option a value may have only the types that it is for. */
static cJSON *type_among(const struct choices *types, const struct field *option)
{
    cJSON *schema = cJSON_CreateObject(), *rule = schema;
    if (!option->null_is_off) {
        cJSON_AddStringToObject(add_property(cJSON_AddObjectToObject(schema, "if"), option->key),
                                "type", "null");
        rule = cJSON_AddObjectToObject(schema, "else");
    }
    cJSON *names = names_with(types, option->applies_to);
    cJSON_AddItemToArray(names, cJSON_CreateNull());
    json_set(add_property(rule, "type"), "enum", names);
    return schema;
}

static cJSON *list_in(cJSON *object, const char *key, cJSON *(*create)(void))
{
    if (!json_get(object, key))
        json_set(object, key, create());
    return json_get(object, key);
}

/* Null stands for a field's default, as if the field were left out. */
static void allow_null(cJSON *schema)
{
    const cJSON *type = json_get(schema, "type"), *name;
    if (cJSON_IsString(type))
        json_set(schema, "type", cJSON_CreateStringArray((const char *[]){type->valuestring}, 1));
    bool listed = false;
    cJSON_ArrayForEach (name, json_get(schema, "type"))
        listed |= strcmp(name->valuestring, "null") == 0;
    if (type && !listed)
        cJSON_AddItemToArray(json_get(schema, "type"), cJSON_CreateString("null"));
    if (json_get(schema, "enum"))
        cJSON_AddItemToArray(json_get(schema, "enum"), cJSON_CreateNull());
    if (json_get(schema, "anyOf"))
        allow_null(json_get(schema, "anyOf")->child);
}

static cJSON *describe_members(cJSON *schema, const struct field *fields,
                               const struct choices *types)
{
    if (field_type_of(fields))
        types = fields->choices;
    cJSON_AddStringToObject(schema, "type", "object");
    cJSON_AddFalseToObject(schema, "additionalProperties");
    cJSON *properties = cJSON_AddObjectToObject(schema, "properties");
    for (const struct field *field = fields; field->key; field++) {
        json_set(properties, field->key, describe(field, types));
        if (!field->required)
            allow_null(json_get(properties, field->key));
        else
            cJSON_AddItemToArray(list_in(schema, "required", cJSON_CreateArray),
                                 cJSON_CreateString(field->key));
        if (types && field->applies_to && field_type_of(fields))
            json_set(list_in(schema, "dependentSchemas", cJSON_CreateObject), field->key,
                     type_among(types, field));
    }
    return schema;
}

static cJSON *describe_kind(const struct field *field)
{
    const char *text = kind_of(field)->schema;
    return text ? json_parse(text, strlen(text)) : cJSON_CreateObject();
}

/* The plain value, or an object with one for each region. */
static cJSON *describe_regional(const struct field *field)
{
    cJSON *schema = cJSON_CreateObject(), *forms = cJSON_AddArrayToObject(schema, "anyOf");
    cJSON *object = describe_members(cJSON_CreateObject(), regional_fields, NULL);
    cJSON *regions = json_get(json_get(object, "properties"), "regions");
    cJSON_AddStringToObject(regions, "type", "object");
    cJSON_AddNumberToObject(regions, "minProperties", 1);
    json_set(regions, "additionalProperties", describe_kind(field));
    cJSON *rest = describe_kind(field);
    allow_null(rest);
    json_set(json_get(object, "properties"), "else", rest);
    cJSON_AddItemToArray(forms, describe_kind(field));
    cJSON_AddItemToArray(forms, object);
    cJSON_AddTrueToObject(schema, "x-by-region");
    return schema;
}

static cJSON *describe(const struct field *field, const struct choices *types)
{
    cJSON *schema = field->by_region ? describe_regional(field) : describe_kind(field);
    cJSON_AddStringToObject(schema, "title", field->title);
    cJSON_AddStringToObject(schema, "description", field->description);
    cJSON_AddStringToObject(schema, "x-kind", kind_of(field)->name);
    if (types && field->applies_to)
        json_set(schema, "x-applies-to", names_with(types, field->applies_to));
    if (field->choices) {
        describe_choices(schema, field->choices);
    } else if (field->range) {
        describe_number(schema, field);
    } else if (field->has_shorthand || field->kind == KIND_INTEGRALS) {
        cJSON *forms = cJSON_AddArrayToObject(
            field->has_shorthand ? schema : cJSON_AddObjectToObject(schema, "additionalProperties"),
            "anyOf");
        cJSON_AddItemToArray(forms, describe(field->members, NULL));
        cJSON_AddItemToArray(forms, describe_members(cJSON_CreateObject(), field->members, types));
    } else if (field->kind == KIND_GROUP) {
        describe_members(schema, field->members, types);
    } else if (field->members) {
        json_set(schema, "items", describe_members(cJSON_CreateObject(), field->members, types));
    }
    return schema;
}

static cJSON *describe_combinations(void)
{
    cJSON *list = cJSON_CreateArray();
    struct combination cell;
    for (int i = 0; combination_at((struct combination){0}, i, &cell); i++) {
        cJSON *entry = cJSON_CreateObject();
        cJSON_AddStringToObject(entry, "problem", choice_name(&problem_choices, cell.problem));
        cJSON_AddNumberToObject(entry, "dimension", cell.dimension);
        cJSON_AddStringToObject(entry, "element", choice_name(&element_choices, cell.element));
        cJSON_AddStringToObject(entry, "algorithm",
                                choice_name(&algorithm_choices, cell.algorithm));
        cJSON_AddItemToArray(list, entry);
    }
    return list;
}

/* What an element asks of the options that a combination does not name. It is found by trying
 * them, so that the rules stand in the check alone. */
static cJSON *describe_element(enum saddle_element element)
{
    unsigned domains = 0, pressures = ALL_CHOICES;
    bool grading = false;
    struct combination cell;
    for (int i = 0; combination_at((struct combination){.element = element}, i, &cell); i++) {
        const struct job plain = {
            .problem.type = cell.problem,
            .domain = {.type = cell.dimension == 3 ? SADDLE_UNIT_CUBE : SADDLE_L_SHAPE,
                       .grading = 1},
            .element = element,
            .algorithm = {.type = cell.algorithm, .pressure = SADDLE_STEP_MASS},
        };
        struct job job = plain;
        for (int domain = 1; domain < domain_choices.count; domain++) {
            job.domain.type = domain;
            domains |= combination_is_valid(&job, NULL) ? CHOICE(domain) : 0;
        }
        job = plain;
        for (int step = 1; step < pressure_choices.count; step++) {
            job.algorithm.pressure = step;
            pressures &= combination_is_valid(&job, NULL) ? ALL_CHOICES : ~CHOICE(step);
        }
        job = plain;
        job.domain.grading = 0.5;
        grading |= combination_is_valid(&job, NULL);
    }
    cJSON *allowed = cJSON_CreateObject();
    json_set(allowed, "domains", names_of(&domain_choices, domains));
    cJSON_AddBoolToObject(allowed, "grading", grading);
    json_set(allowed, "pressure", names_of(&pressure_choices, pressures));
    return allowed;
}

cJSON *spec_schema(void)
{
    cJSON *schema = cJSON_CreateObject();
    cJSON_AddStringToObject(schema, "$schema", "https://json-schema.org/draft/2020-12/schema");
    cJSON_AddStringToObject(schema, "title", "Saddle job");
    cJSON_AddStringToObject(schema, "description",
                            "Every field has a default. A number may be written as a constant "
                            "formula, such as \"1/16\".");
    cJSON *properties = json_get(describe_members(schema, spec_fields, NULL), "properties");
    json_set(json_get(properties, "level_change"), "x-algorithms",
             names_with(&algorithm_choices, METHOD_CASCADIC));
    /* What spec_normalize() takes care of. */
    cJSON *others = cJSON_AddObjectToObject(schema, "patternProperties");
    cJSON_AddTrueToObject(others, "^(\\$schema|parameters)$");
    json_set(schema, "x-combinations", describe_combinations());
    cJSON *elements = cJSON_AddObjectToObject(schema, "x-elements");
    for (int element = 1; element < element_choices.count; element++)
        json_set(elements, choice_name(&element_choices, element), describe_element(element));
    return schema;
}
