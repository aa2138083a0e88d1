/* The kinds of field that hold lists.
 *
 * A list with a faulty item keeps its length, so that later checks point at the right index. */
#include "schema/columns.h"
#include "schema/path.h"
#include "schema/reader.h"

#include <math.h>
#include <string.h>

/* Takes room for the items of a list or an object, and stores it in the record. NULL after a fault.
 */
static void *take_items(struct reader *reader, const struct field *field, const cJSON *json,
                        void *record, size_t size)
{
    const int count = cJSON_GetArraySize(json);
    if (count > JOB_MAX_ITEMS) {
        reader_fault(reader, "There may be at most %d items here, not %d.", JOB_MAX_ITEMS, count);
        return NULL;
    }
    void *items = reader_take(reader, (size_t)count, size);
    memcpy(&FIELD_VALUE(char, field, record), (const void *)&items, sizeof items);
    FIELD_COUNT(field, record) = count;
    return items;
}

/* How the items of one kind of list are read and written. */
struct item_kind {
    const char *wanted;
    size_t size;
    void (*read)(struct reader *reader, const struct field *field, const cJSON *json, void *item);
    cJSON *(*write)(const struct field *field, const void *item, struct writer writer);
};

static void read_list(struct reader *reader, const struct field *field, const cJSON *json,
                      void *record, const struct item_kind *kind)
{
    if (!cJSON_IsArray(json)) {
        reader_expected(reader, kind->wanted, json);
        return;
    }
    char *items = take_items(reader, field, json, record, kind->size);
    int index = 0;
    for (const cJSON *item = json->child; items && item; item = item->next, index++) {
        const size_t mark = reader_enter_index(reader, index);
        kind->read(reader, field, item, items + (size_t)index * kind->size);
        reader_leave(reader, mark);
    }
}

static cJSON *write_list(const struct field *field, const void *record, struct writer writer,
                         const struct item_kind *kind)
{
    const char *items;
    memcpy((void *)&items, &FIELD_VALUE(const char, field, record), sizeof items);
    const int count = FIELD_COUNT(field, record);
    cJSON *list = count ? cJSON_CreateArray() : NULL;
    for (int i = 0; i < count; i++)
        cJSON_AddItemToArray(list, kind->write(field, items + (size_t)i * kind->size, writer));
    return list;
}

/* Boundary names. A tag is kept as its decimal text. */

static void read_name_item(struct reader *reader, const struct field *field, const cJSON *json,
                           void *item)
{
    (void)field;
    char tag[JSON_NUMBER_SIZE];
    const char *name = cJSON_GetStringValue(json);
    if (cJSON_IsNumber(json) && json->valuedouble == trunc(json->valuedouble))
        name = json_format_number(json->valuedouble, tag);
    if (!name)
        reader_expected(reader, "a boundary's name in quotes, or its tag", json);
    *(const char **)item = reader_copy(reader, name ? name : "");
}

static cJSON *write_name_item(const struct field *field, const void *item, struct writer writer)
{
    (void)field, (void)writer;
    return cJSON_CreateString(*(const char *const *)item);
}

static const struct item_kind names = {"a list of names", sizeof(char *), read_name_item,
                                       write_name_item};

static void read_name(struct reader *reader, const struct field *field, const cJSON *json,
                      void *record)
{
    read_name_item(reader, field, json, &FIELD_VALUE(char, field, record));
}

static cJSON *write_name(const struct field *field, const void *record, struct writer writer)
{
    return write_name_item(field, &FIELD_VALUE(const char, field, record), writer);
}

static void read_names(struct reader *reader, const struct field *field, const cJSON *json,
                       void *record)
{
    if (cJSON_IsArray(json)) {
        read_list(reader, field, json, record, &names);
        return;
    }
    const char **name = reader_take(reader, 1, sizeof *name);
    read_name_item(reader, field, json, (void *)name);
    FIELD_VALUE(const char *const *, field, record) = name;
    FIELD_COUNT(field, record) = 1;
}

static cJSON *write_names(const struct field *field, const void *record, struct writer writer)
{
    return write_list(field, record, writer, &names);
}

/* Pairs of periodic sides */

static void read_pair(struct reader *reader, const struct field *field, const cJSON *json,
                      void *item)
{
    struct periodic_pair *pair = item;
    *pair = (struct periodic_pair){{"", ""}};
    if (!cJSON_IsArray(json) || cJSON_GetArraySize(json) != 2) {
        reader_expected(reader, "a pair of boundaries, as in [[\"left\", \"right\"]]", json);
        return;
    }
    for (int side = 0; side < 2; side++)
        read_name_item(reader, field, cJSON_GetArrayItem(json, side), (void *)&pair->sides[side]);
}

static cJSON *write_pair(const struct field *field, const void *item, struct writer writer)
{
    (void)field, (void)writer;
    return cJSON_CreateStringArray(((const struct periodic_pair *)item)->sides, 2);
}

static const struct item_kind pairs = {"a list of pairs such as [[\"left\", \"right\"]]",
                                       sizeof(struct periodic_pair), read_pair, write_pair};

static void read_pairs(struct reader *reader, const struct field *field, const cJSON *json,
                       void *record)
{
    read_list(reader, field, json, record, &pairs);
}

static cJSON *write_pairs(const struct field *field, const void *record, struct writer writer)
{
    return write_list(field, record, writer, &pairs);
}

/* Points */

static void read_point(struct reader *reader, const struct field *field, const cJSON *json,
                       void *item)
{
    (void)field;
    const int likely = cJSON_GetArraySize(json) == 3 ? 3 : 2;
    reader_numbers(reader, json, NULL, reader->mesh ? reader->mesh->dimension : likely, item);
}

static cJSON *write_point(const struct field *field, const void *item, struct writer writer)
{
    (void)field;
    return cJSON_CreateDoubleArray(item, writer.dimension);
}

static const struct item_kind points = {"a list of points such as [[0.5, 0.5]]", sizeof(double[3]),
                                        read_point, write_point};

static void read_points(struct reader *reader, const struct field *field, const cJSON *json,
                        void *record)
{
    if (cJSON_IsArray(json) && cJSON_IsNumber(json->child))
        reader_expected(reader, points.wanted, json);
    else
        read_list(reader, field, json, record, &points);
}

static cJSON *write_points(const struct field *field, const void *record, struct writer writer)
{
    return write_list(field, record, writer, &points);
}

/* job_check() knows how many there must be. */
static void read_coordinates(struct reader *reader, const struct field *field, const cJSON *json,
                             void *record)
{
    struct coordinates *point = &FIELD_VALUE(struct coordinates, field, record);
    point->count = cJSON_GetArraySize(json) >= 3 ? 3 : 2;
    reader_numbers(reader, json, NULL, point->count, point->at);
}

static cJSON *write_coordinates(const struct field *field, const void *record, struct writer writer)
{
    (void)writer;
    const struct coordinates *point = &FIELD_VALUE(const struct coordinates, field, record);
    return point->count ? cJSON_CreateDoubleArray(point->at, point->count) : NULL;
}

/* Curves */

static void read_curve(struct reader *reader, const struct field *field, const cJSON *json,
                       void *item)
{
    if (cJSON_IsObject(json))
        reader_members(reader, field->members, json, item);
    else
        reader_expected(reader, "an object with on, and center and radius or level_set", json);
}

static cJSON *write_curve(const struct field *field, const void *item, struct writer writer)
{
    return write_members(field->members, item, writer);
}

static const struct item_kind curves = {
    "a list such as [{\"on\": \"cylinder\", \"center\": [0, 0], \"radius\": 1}]",
    sizeof(struct curve_entry), read_curve, write_curve};

static void read_curves(struct reader *reader, const struct field *field, const cJSON *json,
                        void *record)
{
    read_list(reader, field, json, record, &curves);
}

static cJSON *write_curves(const struct field *field, const void *record, struct writer writer)
{
    return write_list(field, record, writer, &curves);
}

/* Boundary conditions */

static void read_condition(struct reader *reader, const struct field *field, const cJSON *json,
                           void *item)
{
    if (!cJSON_IsObject(json)) {
        reader_expected(reader, "an object such as {\"on\": \"top\", \"velocity\": [1, 0]}", json);
        return;
    }
    struct condition_draft draft = {0};
    reader_members(reader, field->members, json, &draft);
    struct saddle_condition *condition = item;
    *condition = (struct saddle_condition){.on = draft.on, .on_count = draft.on_count};
    int given = 0;
    for (int type = SADDLE_VELOCITY; condition_fields[type].key; type++)
        if (draft.values[type][0] && given++ == 0) {
            condition->type = type;
            memcpy((void *)condition->value, (void *)draft.values[type], sizeof condition->value);
        }
    if (given != 1)
        reader_fault(reader,
                     "A condition gives exactly one of velocity, traction, slip and pressure "
                     "(Stokes); of displacement, traction and slip (elasticity); or of pressure "
                     "and flux (Darcy).");
}

static cJSON *write_condition(const struct field *field, const void *item, struct writer writer)
{
    const struct saddle_condition *condition = item;
    struct condition_draft draft = {.on = condition->on, .on_count = condition->on_count};
    memcpy((void *)draft.values[condition->type], (const void *)condition->value,
           sizeof condition->value);
    return write_members(field->members, &draft, writer);
}

static const struct item_kind conditions = {
    "a list such as [{\"on\": \"top\", \"velocity\": [1, 0]}]", sizeof(struct saddle_condition),
    read_condition, write_condition};

static void read_conditions(struct reader *reader, const struct field *field, const cJSON *json,
                            void *record)
{
    read_list(reader, field, json, record, &conditions);
}

static cJSON *write_conditions(const struct field *field, const void *record, struct writer writer)
{
    return write_list(field, record, writer, &conditions);
}

/* Parameters */

static void read_parameters(struct reader *reader, const struct field *field, const cJSON *json,
                            void *record)
{
    if (!cJSON_IsObject(json)) {
        reader_expected(reader, "an object of names and numbers, such as {\"a\": 2}", json);
        return;
    }
    struct saddle_parameter *parameter = take_items(reader, field, json, record, sizeof *parameter);
    for (const cJSON *item = json->child; parameter && item; item = item->next, parameter++) {
        *parameter = (struct saddle_parameter){reader_copy(reader, item->string), 1};
        const size_t mark = reader_enter(reader, item->string);
        reader_number(reader, item, NULL, &parameter->value);
        reader_leave(reader, mark);
    }
}

static cJSON *write_parameters(const struct field *field, const void *record, struct writer writer)
{
    (void)writer;
    const struct saddle_parameter *parameters =
        FIELD_VALUE(const struct saddle_parameter *const, field, record);
    const int count = FIELD_COUNT(field, record);
    cJSON *object = count ? cJSON_CreateObject() : NULL;
    for (int i = 0; i < count; i++)
        cJSON_AddNumberToObject(object, parameters[i].name, parameters[i].value);
    return object;
}

/* Integrals */

/* A table of several jobs also has columns for their ids and for the fields that differ. */
static bool is_taken(const char *name)
{
    struct buffer path = {0};
    const bool is_field = path_spell(&path, name) && strcmp(path.text, name) == 0;
    buffer_release(&path);
    return is_field || column_is_fixed(name);
}

static void check_integral_name(struct reader *reader, const char *name)
{
    if (!name[strspn(name, " ")] || strlen(name) > JOB_MAX_NAME)
        reader_fault(reader, "An integral needs a name, of at most %d bytes.", JOB_MAX_NAME);
    else if (is_taken(name))
        reader_fault(reader, "Tables already have a column of this name. Rename the integral.");
}

static void read_integrals(struct reader *reader, const struct field *field, const cJSON *json,
                           void *record)
{
    if (!cJSON_IsObject(json)) {
        reader_expected(reader, "an object such as {\"energy\": \"u_x^2 + u_y^2\"}", json);
        return;
    }
    if (cJSON_GetArraySize(json) > JOB_MAX_INTEGRALS) {
        reader_fault(reader, "There may be at most %d integrals, not %d.", JOB_MAX_INTEGRALS,
                     cJSON_GetArraySize(json));
        return;
    }
    struct named_integral *integral = take_items(reader, field, json, record, sizeof *integral);
    for (const cJSON *item = json->child; integral && item; item = item->next, integral++) {
        integral->name = reader_copy(reader, item->string);
        const size_t mark = reader_enter(reader, item->string);
        check_integral_name(reader, item->string);
        if (cJSON_IsObject(item))
            reader_members(reader, field->members, item, integral);
        else
            kind_of(field->members)->read(reader, field->members, item, integral);
        reader_leave(reader, mark);
    }
}

static cJSON *write_integrals(const struct field *field, const void *record, struct writer writer)
{
    const struct named_integral *integral =
        FIELD_VALUE(const struct named_integral *const, field, record);
    const int count = FIELD_COUNT(field, record);
    cJSON *object = count ? cJSON_CreateObject() : NULL;
    for (int i = 0; i < count; i++, integral++)
        cJSON_AddItemToObject(
            object, integral->name,
            integral->on_count > 0
                ? write_members(field->members, integral, writer)
                : kind_of(field->members)->write(field->members, integral, writer));
    return object;
}

#define SCHEMA_NAME "{\"type\": [\"string\", \"integer\"]}"

const struct kind kind_name = {"text", SCHEMA_NAME, read_name, write_name};
const struct kind kind_names = {"names",
                                "{\"anyOf\": [" SCHEMA_NAME ", " SCHEMA_ARRAY(SCHEMA_NAME) "]}",
                                read_names, write_names};
const struct kind kind_pairs = {"pairs", SCHEMA_ARRAY(SCHEMA_LIST(SCHEMA_NAME, 2, 2)), read_pairs,
                                write_pairs};
const struct kind kind_points = {"points", SCHEMA_ARRAY(SCHEMA_POINT), read_points, write_points};
const struct kind kind_coordinates = {"point", SCHEMA_POINT, read_coordinates, write_coordinates};
const struct kind kind_curves = {"curves", "{\"type\": \"array\"}", read_curves, write_curves};
const struct kind kind_conditions = {"conditions", "{\"type\": \"array\"}", read_conditions,
                                     write_conditions};
const struct kind kind_integrals = {"integrals", "{\"type\": \"object\"}", read_integrals,
                                    write_integrals};
const struct kind kind_parameters = {
    "parameters", "{\"type\": \"object\", \"additionalProperties\": " SCHEMA_FORMULA "}",
    read_parameters, write_parameters};
