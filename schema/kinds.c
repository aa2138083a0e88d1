/* The kinds of field that hold one value, or a few formulas. */
#include "schema/reader.h"
#include "schema/utf8.h"
#include "solver/base/suggest.h"
#include "solver/base/text.h"
#include "solver/problems/boundary.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *closest_choice(const struct choices *choices, const char *word)
{
    const char *names[2 * MAX_CHOICES];
    int count = 0;
    for (int value = 0; value < choices->count; value++) {
        const struct choice *choice = choice_at(choices, value);
        if (!choice)
            continue;
        names[count++] = choice->name;
        names[count++] = choice->alias;
    }
    return suggest_closest(word, names, count);
}

static void read_choice(struct reader *reader, const struct field *field, const cJSON *json,
                        void *record)
{
    const char *word = cJSON_GetStringValue(json);
    int value = word ? choice_find(field->choices, word) : NO_CHOICE;
    const char *closest = word && value == NO_CHOICE ? closest_choice(field->choices, word) : NULL;
    if (closest) {
        reader_fault(reader, "\"%s\" is not known. Did you mean \"%s\"? The choices are %s.",
                     text_quote(word, strlen(word)).chars, closest,
                     choice_list(field->choices, ALL_CHOICES).text);
        /* Going on with the guess finds the faults that mending this one would uncover. */
        value = choice_find(field->choices, closest);
    }
    if (value != NO_CHOICE)
        FIELD_VALUE(int, field, record) = value;
    else
        reader_expected(reader, choice_list(field->choices, ALL_CHOICES).text, json);
}

static cJSON *write_choice(const struct field *field, const void *record, struct writer writer)
{
    (void)writer;
    return cJSON_CreateString(choice_name(field->choices, FIELD_VALUE(const int, field, record)));
}

static bool is_word(const cJSON *json, const char *word)
{
    return cJSON_IsString(json) && names_agree(json->valuestring, word);
}

static void read_number(struct reader *reader, const struct field *field, const cJSON *json,
                        void *record)
{
    double value;
    if (field->null_is_off && (cJSON_IsNull(json) || is_word(json, "off")))
        value = INFINITY;
    else if (field->may_be_auto && is_word(json, "auto"))
        value = SADDLE_AUTO;
    else if (field->may_be_auto && cJSON_IsString(json) &&
             suggest_closest(json->valuestring, &(const char *){"auto"}, 1)) {
        reader_expected(reader, "\"auto\" or a number", json);
        return;
    } else if (!reader_number(reader, json, field->range, &value))
        return;
    field_set_number(field, record, value);
}

static cJSON *write_number(const struct field *field, const void *record, struct writer writer)
{
    (void)writer;
    const double value = field_number(field, record);
    if (field->may_be_auto && value == SADDLE_AUTO)
        return cJSON_CreateString("auto");
    if (field->null_is_off && isinf(value))
        return cJSON_CreateNull();
    return range_holds(field->range, value) ? cJSON_CreateNumber(value) : NULL;
}

static void read_boolean(struct reader *reader, const struct field *field, const cJSON *json,
                         void *record)
{
    if (cJSON_IsBool(json))
        FIELD_VALUE(bool, field, record) = cJSON_IsTrue(json);
    else
        reader_expected(reader, "true or false, without quotes", json);
}

static cJSON *write_boolean(const struct field *field, const void *record, struct writer writer)
{
    (void)writer;
    return cJSON_CreateBool(FIELD_VALUE(const bool, field, record));
}

static void read_text(struct reader *reader, const struct field *field, const cJSON *json,
                      void *record)
{
    if (!cJSON_IsString(json))
        reader_expected(reader, "text in quotes", json);
    else if (utf8_length(json->valuestring) > SPEC_MAX_TEXT)
        reader_fault(reader, "This text may have at most %d characters.", SPEC_MAX_TEXT);
    else
        FIELD_VALUE(const char *, field, record) = reader_copy(reader, json->valuestring);
}

static cJSON *write_text(const struct field *field, const void *record, struct writer writer)
{
    (void)writer;
    const char *text = FIELD_VALUE(const char *const, field, record);
    return text ? cJSON_CreateString(text) : NULL;
}

/* The parts of a mesh are judged together, by domain_finish(). */
static void read_source(struct reader *reader, const struct field *field, const cJSON *json,
                        void *record)
{
    (void)reader;
    FIELD_VALUE(const void *, field, record) = json;
}

static cJSON *write_source(const struct field *field, const void *record, struct writer writer)
{
    (void)writer;
    return cJSON_Duplicate(FIELD_VALUE(const void *const, field, record), true);
}

/* job_check() parses it. A faulty one becomes "1", which is sound wherever it stands. */
static const char *formula_of(struct reader *reader, const cJSON *json)
{
    char number[JSON_NUMBER_SIZE];
    if (cJSON_IsNumber(json))
        return reader_copy(reader, json_format_number(json->valuedouble, number));
    if (cJSON_IsString(json))
        return reader_copy(reader, json->valuestring);
    reader_expected(reader, "a number, or a formula in quotes", json);
    return "1";
}

/* A number goes back as a number, so that a study's table can be sorted by it. */
static cJSON *formula_json(const char *text)
{
    char number[JSON_NUMBER_SIZE];
    const double value = strtod(text, NULL);
    if (text == free_component)
        return cJSON_CreateNull();
    if (isfinite(value) && strcmp(json_format_number(value, number), text) == 0)
        return cJSON_CreateNumber(value);
    return cJSON_CreateString(text);
}

static void read_formulas(struct reader *reader, const cJSON *list, const char **texts)
{
    int index = 0;
    const cJSON *item;
    cJSON_ArrayForEach (item, list) {
        const size_t mark = reader_enter_index(reader, index);
        texts[index++] = formula_of(reader, item);
        reader_leave(reader, mark);
    }
}

static cJSON *formulas_json(const char *const *texts, int most)
{
    cJSON *list = cJSON_CreateArray();
    for (int i = 0; i < most && texts[i]; i++)
        cJSON_AddItemToArray(list, formula_json(texts[i]));
    return list;
}

static void read_formula(struct reader *reader, const struct field *field, const cJSON *json,
                         void *record)
{
    FIELD_VALUE(const char *, field, record) = formula_of(reader, json);
}

static cJSON *write_formula(const struct field *field, const void *record, struct writer writer)
{
    (void)writer;
    const char *text = FIELD_VALUE(const char *const, field, record);
    return text ? formula_json(text) : NULL;
}

/* job_check() knows how many components there must be. */
static void read_vector(struct reader *reader, const struct field *field, const cJSON *json,
                        void *record)
{
    const char **texts = &FIELD_VALUE(const char *, field, record);
    const int size = cJSON_IsArray(json) ? cJSON_GetArraySize(json) : 0;
    if (size >= 1 && size <= 3) {
        read_formulas(reader, json, texts);
    } else if (cJSON_IsArray(json)) {
        reader_expected(reader, "a list with one formula for each axis", json);
        texts[0] = "1";
    } else {
        texts[0] = formula_of(reader, json);
    }
}

static cJSON *write_vector(const struct field *field, const void *record, struct writer writer)
{
    const char *const *texts = &FIELD_VALUE(const char *const, field, record);
    return texts[1] ? formulas_json(texts, 3) : write_formula(field, record, writer);
}

static void read_components(struct reader *reader, const struct field *field, const cJSON *json,
                            void *record)
{
    const int size = cJSON_IsArray(json) ? cJSON_GetArraySize(json) : 0;
    if (size < 1 || size > 3) {
        read_vector(reader, field, json, record);
        return;
    }
    for (int c = 0; c < size; c++) {
        const cJSON *item = cJSON_GetArrayItem(json, c);
        const size_t mark = reader_enter_index(reader, c);
        (&FIELD_VALUE(const char *, field, record))[c] =
            cJSON_IsNull(item) ? free_component : formula_of(reader, item);
        reader_leave(reader, mark);
    }
}

static void read_flag(struct reader *reader, const struct field *field, const cJSON *json,
                      void *record)
{
    if (!cJSON_IsTrue(json))
        reader_expected(reader, "true, without quotes", json);
    FIELD_VALUE(const char *, field, record) = "true";
}

static cJSON *write_flag(const struct field *field, const void *record, struct writer writer)
{
    (void)writer;
    return FIELD_VALUE(const char *const, field, record) ? cJSON_CreateTrue() : NULL;
}

static bool is_square(const cJSON *rows)
{
    const int size = cJSON_GetArraySize(rows);
    const cJSON *row;
    cJSON_ArrayForEach (row, rows)
        if (!cJSON_IsArray(row) || cJSON_GetArraySize(row) != size)
            return false;
    return size == 2 || size == 3;
}

/* job_check() knows how many rows there must be. */
static void read_tensor(struct reader *reader, const struct field *field, const cJSON *json,
                        void *record)
{
    const char **texts = &FIELD_VALUE(const char *, field, record);
    if (!cJSON_IsArray(json)) {
        texts[0] = formula_of(reader, json);
    } else if (is_square(json)) {
        for (int row = 0, size = cJSON_GetArraySize(json); row < size; row++, texts += size) {
            const size_t mark = reader_enter_index(reader, row);
            read_formulas(reader, cJSON_GetArrayItem(json, row), texts);
            reader_leave(reader, mark);
        }
    } else {
        reader_expected(reader,
                        "one formula, or two rows of two such as [[2, 0], [0, 1]], or in 3D three "
                        "rows of three",
                        json);
    }
}

static cJSON *write_tensor(const struct field *field, const void *record, struct writer writer)
{
    const char *const *texts = &FIELD_VALUE(const char *const, field, record);
    if (!texts[1])
        return write_formula(field, record, writer);
    cJSON *rows = cJSON_CreateArray();
    for (int row = 0, size = tensor_rows_listed(texts); row < size; row++, texts += size)
        cJSON_AddItemToArray(rows, formulas_json(texts, size));
    return rows;
}

#define SCHEMA_VECTOR "{\"anyOf\": [" SCHEMA_LIST(SCHEMA_FORMULA, 1, 3) ", " SCHEMA_FORMULA "]}"
#define SCHEMA_COMPONENT "{\"anyOf\": [" SCHEMA_FORMULA ", {\"type\": \"null\"}]}"
#define SCHEMA_COMPONENTS                                                                          \
    "{\"anyOf\": [" SCHEMA_LIST(SCHEMA_COMPONENT, 1, 3) ", " SCHEMA_FORMULA "]}"
#define SCHEMA_TENSOR                                                                              \
    "{\"anyOf\": [" SCHEMA_FORMULA ", " SCHEMA_LIST(SCHEMA_LIST(SCHEMA_FORMULA, 2, 3), 2, 3) "]}"
#define SCHEMA_INDEX "{\"type\": \"integer\", \"minimum\": 0}"
#define SCHEMA_INDEX_ROWS SCHEMA_ARRAY(SCHEMA_LIST(SCHEMA_INDEX, 2, 8))
#define SCHEMA_TESTS_OR(list)                                                                      \
    "{\"type\": \"object\", \"additionalProperties\": {\"anyOf\": [{\"type\": \"string\"}, " list  \
    "]}}"

#define KIND(...) (&(const struct kind){__VA_ARGS__})
#define SOURCE_KIND(schema) KIND("mesh", schema, read_source, write_source)

static const struct kind *const kinds[] = {
    [KIND_GROUP] = &kind_group,
    [KIND_CHOICE] = KIND("choice", NULL, read_choice, write_choice),
    [KIND_NUMBER] = KIND("number", NULL, read_number, write_number),
    [KIND_BOOLEAN] = KIND("boolean", "{\"type\": \"boolean\"}", read_boolean, write_boolean),
    [KIND_TEXT] = KIND("text", "{\"type\": [\"string\", \"null\"]}", read_text, write_text),
    [KIND_NAME] = &kind_name,
    [KIND_FORMULA] = KIND("formula", SCHEMA_FORMULA, read_formula, write_formula),
    [KIND_VECTOR] = KIND("vector", SCHEMA_VECTOR, read_vector, write_vector),
    [KIND_COMPONENTS] = KIND("vector", SCHEMA_COMPONENTS, read_components, write_vector),
    [KIND_FLAG] = KIND("flag", "{\"const\": true}", read_flag, write_flag),
    [KIND_TENSOR] = KIND("tensor", SCHEMA_TENSOR, read_tensor, write_tensor),
    [KIND_COORDINATES] = &kind_coordinates,
    [KIND_PARAMETERS] = &kind_parameters,
    [KIND_NAMES] = &kind_names,
    [KIND_POINTS] = &kind_points,
    [KIND_CONDITIONS] = &kind_conditions,
    [KIND_CURVES] = &kind_curves,
    [KIND_PAIRS] = &kind_pairs,
    [KIND_INTEGRALS] = &kind_integrals,
    [KIND_UNREAD] = SOURCE_KIND(NULL),
    [KIND_ROWS] = &kind_rows,
    [KIND_MESH_ID] = SOURCE_KIND("{\"type\": [\"integer\", \"string\"]}"),
    [KIND_MESH_FILE] = SOURCE_KIND("{\"type\": \"string\"}"),
    [KIND_MESH_VERTICES] = SOURCE_KIND(SCHEMA_ARRAY(SCHEMA_POINT)),
    [KIND_MESH_CELLS] = SOURCE_KIND(SCHEMA_INDEX_ROWS),
    [KIND_MESH_BOUNDARIES] = SOURCE_KIND(SCHEMA_TESTS_OR(SCHEMA_INDEX_ROWS)),
    [KIND_MESH_REGIONS] = SOURCE_KIND(SCHEMA_TESTS_OR(SCHEMA_ARRAY(SCHEMA_INDEX))),
};

const struct kind *kind_of(const struct field *field)
{
    return kinds[field->kind];
}
