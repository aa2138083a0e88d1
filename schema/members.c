/* Objects: reading and writing their members by a table of fields. */
#include "schema/domain.h"
#include "solver/base/text.h"

#include <string.h>

static void note_option(struct reader *reader, const struct field *siblings,
                        const struct field *field)
{
    struct given_option *option = reader_take(reader, 1, sizeof *option);
    *option = (struct given_option){reader->options, field, reader->type_field, siblings,
                                    reader_copy(reader, buffer_text(&reader->pointer))};
    reader->options = option;
}

static void read_field(struct reader *reader, const struct field *fields, const struct field *field,
                       const cJSON *json, void *record)
{
    const int faults_before = reader->fault_count;
    if (cJSON_IsNull(json) && !field->null_is_off)
        return;
    if (field->by_region && cJSON_IsObject(json))
        regional_read(reader, field, json);
    else
        kind_of(field)->read(reader, field, json, record);
    if (reader->fault_count == faults_before && field->applies_to && reader->type_field)
        note_option(reader, fields, field);
    /* Of a type that is not understood, nobody knows which options it has. */
    if (field == reader->type_field && FIELD_VALUE(int, field, record) == 0)
        reader->type_field = NULL;
}

static void report_strangers(struct reader *reader, const struct field *fields, const cJSON *object)
{
    const cJSON *member;
    cJSON_ArrayForEach (member, object) {
        if (reader_is_full(reader))
            return;
        const struct field *field = field_find(fields, member->string);
        const cJSON *taken = field ? field_member(fields, field, object) : NULL;
        if (taken == member)
            continue;
        const size_t mark = reader_enter(reader, member->string);
        struct buffer cure = {0};
        if (field) {
            reader_fault(reader, "The field %s is given twice, in two spellings. Keep one.",
                         field->key);
        } else {
            field_suggest(&cure, fields, member->string);
            reader_fault(reader, "There is no field \"%s\" here. %s",
                         text_quote(member->string, strlen(member->string)).chars, cure.text);
        }
        buffer_release(&cure);
        reader_leave(reader, mark);
    }
}

void reader_members(struct reader *reader, const struct field *fields, const cJSON *object,
                    void *record)
{
    report_strangers(reader, fields, object);
    for (const struct field *field = fields; field->key; field++) {
        const cJSON *member = field_member(fields, field, object);
        const size_t mark = reader_enter(reader, member ? member->string : field->key);
        if (field->required && (!member || cJSON_IsNull(member)))
            reader_fault(reader, "The field %s is missing. %s", field->key, field->description);
        else if (member)
            read_field(reader, fields, field, member, record);
        if (field->gives_mesh)
            domain_finish(reader);
        reader_leave(reader, mark);
    }
}

static void report_option(struct reader *reader, const struct given_option *option, int type)
{
    const struct choices *types = option->type_field->choices;
    struct buffer detail = {0};
    buffer_printf(&detail, "%s is for %s, not for %s. Leave it out", option->field->key,
                  choice_list(types, choices_with(types, option->field->applies_to)).text,
                  choice_name(types, type));
    int count = 0;
    for (const struct field *field = option->siblings; field->key; field++)
        if (field != option->type_field && field_applies(field, choice_at(types, type)->traits))
            buffer_printf(&detail, "%s%s", count++ ? ", " : "; the fields here are ", field->key);
    buffer_add(&detail, ".");
    reader_fault_at(reader, option->pointer, detail.text);
    buffer_release(&detail);
}

void reader_check_options(struct reader *reader)
{
    for (const struct given_option *option = reader->options; option; option = option->next) {
        const int type = FIELD_VALUE(int, option->type_field, reader->draft);
        if (!field_applies(option->field, choice_at(option->type_field->choices, type)->traits))
            report_option(reader, option, type);
    }
}

cJSON *write_members(const struct field *fields, const void *record, struct writer writer)
{
    if (field_type_of(fields))
        writer.traits = choice_at(fields->choices, FIELD_VALUE(const int, fields, record))->traits;
    cJSON *object = cJSON_CreateObject();
    for (const struct field *field = fields; field->key; field++) {
        if (!field_applies(field, writer.traits))
            continue;
        cJSON *value = field->by_region ? regional_write(field, record, writer)
                                        : kind_of(field)->write(field, record, writer);
        if (value)
            cJSON_AddItemToObject(object, field->key, value);
    }
    return object;
}

static void refuse_group(struct reader *reader, const struct field *field, const cJSON *json)
{
    struct buffer wanted = {0};
    buffer_add(&wanted, "an object such as {");
    for (const struct field *member = field->members; member->key; member++)
        buffer_printf(&wanted, "\"%s\": ...%s", member->key, member[1].key ? ", " : "}");
    reader_expected(reader, wanted.text, json);
    buffer_release(&wanted);
}

static void read_group(struct reader *reader, const struct field *field, const cJSON *json,
                       void *record)
{
    const struct field *outer_type = reader->type_field;
    if (field_type_of(field->members))
        reader->type_field = field->members;
    if (cJSON_IsObject(json))
        reader_members(reader, field->members, json, record);
    else if (field->has_shorthand)
        read_field(reader, field->members, field->members, json, record);
    else
        refuse_group(reader, field, json);
    reader->type_field = outer_type;
}

static cJSON *write_group(const struct field *field, const void *record, struct writer writer)
{
    cJSON *object = write_members(field->members, record, writer);
    if (object->child)
        return object;
    cJSON_Delete(object);
    return NULL;
}

const struct kind kind_group = {"object", NULL, read_group, write_group};
