#include "schema/reader.h"

#include "solver/base/text.h"
#include "solver/formula/formula.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

size_t reader_enter(struct reader *reader, const char *key)
{
    const size_t mark = reader->pointer.length;
    buffer_add(&reader->pointer, "/");
    for (; *key; key++)
        if (*key == '~' || *key == '/')
            buffer_add(&reader->pointer, *key == '~' ? "~0" : "~1");
        else
            buffer_append(&reader->pointer, key, 1);
    return mark;
}

size_t reader_enter_index(struct reader *reader, int index)
{
    const size_t mark = reader->pointer.length;
    buffer_printf(&reader->pointer, "/%d", index);
    return mark;
}

void reader_leave(struct reader *reader, size_t mark)
{
    buffer_truncate(&reader->pointer, mark);
}

bool pointer_is_within(const char *pointer, const char *parent)
{
    const size_t length = strlen(parent);
    return strncmp(pointer, parent, length) == 0 && (!pointer[length] || pointer[length] == '/');
}

bool reader_is_full(const struct reader *reader)
{
    return reader->fault_count >= SPEC_MAX_FAULTS;
}

bool reader_type_is_faulty(const struct reader *reader, const char *pointer)
{
    const cJSON *fault;
    cJSON_ArrayForEach (fault, reader->faults) {
        const char *at = json_get_string(fault, "pointer");
        if (pointer_is_within(at, pointer) &&
            (!at[strlen(pointer)] || names_agree(at + strlen(pointer), "/type")))
            return true;
    }
    return false;
}

void reader_fault_at(struct reader *reader, const char *pointer, const char *detail)
{
    if (reader->fault_count++ >= SPEC_MAX_FAULTS)
        return;
    cJSON *fault = cJSON_CreateObject();
    cJSON_AddStringToObject(fault, "pointer", pointer);
    cJSON_AddStringToObject(fault, "detail", detail);
    cJSON_AddItemToArray(reader->faults, fault);
}

void reader_fault(struct reader *reader, const char *format, ...)
{
    struct buffer detail = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&detail, format, arguments);
    va_end(arguments);
    reader_fault_at(reader, buffer_text(&reader->pointer), buffer_text(&detail));
    buffer_release(&detail);
}

void reader_warn(struct reader *reader, const char *format, ...)
{
    struct buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    cJSON_AddItemToArray(reader->warnings, cJSON_CreateString(buffer_text(&text)));
    buffer_release(&text);
}

bool reader_expected(struct reader *reader, const char *wanted, const cJSON *json)
{
    struct buffer value = {0};
    json_write(&value, json);
    reader_fault(reader, "This must be %s, not %s.", wanted,
                 text_quote(value.text, value.length).chars);
    buffer_release(&value);
    return false;
}

void *reader_take(struct reader *reader, size_t count, size_t size)
{
    void *memory = arena_take(reader->arena, count, size);
    if (!memory)
        abort_out_of_memory();
    return memory;
}

const char *reader_copy(struct reader *reader, const char *text)
{
    const size_t size = strlen(text) + 1;
    return memcpy(reader_take(reader, size, 1), text, size);
}

/* NaN for text that is no constant formula. */
static double evaluate(const char *text)
{
    struct saddle_error error;
    struct arena arena = {.error = &error};
    struct formula_graph *graph;
    formula parsed;
    double value;
    const bool constant = formula_graph_create(&arena, 3, NULL, 0, &graph) == SADDLE_OK &&
                          formula_parse(graph, text, &parsed) == SADDLE_OK &&
                          formula_is_constant(graph, parsed, &value);
    arena_release(&arena);
    return constant ? value : NAN;
}

bool reader_number(struct reader *reader, const cJSON *json, const struct range *range,
                   double *value)
{
    const double number =
        cJSON_IsString(json) ? evaluate(json->valuestring) : cJSON_GetNumberValue(json);
    if (isfinite(number) && (!range || range_holds(range, number))) {
        *value = number;
        return true;
    }
    const bool comma = cJSON_IsString(json) && strchr(json->valuestring, ',');
    struct buffer wanted = {0};
    buffer_printf(&wanted, "%s%s", range ? range_text(range).text : "a number",
                  comma ? ", with a point for decimals" : "");
    reader_expected(reader, wanted.text, json);
    buffer_release(&wanted);
    return false;
}

bool reader_numbers(struct reader *reader, const cJSON *json, const struct range *range, int count,
                    double *values)
{
    if (!cJSON_IsArray(json) || cJSON_GetArraySize(json) != count) {
        char wanted[40];
        snprintf(wanted, sizeof wanted, "a list of %d numbers", count);
        return reader_expected(reader, wanted, json);
    }
    bool sound = true;
    int index = 0;
    const cJSON *item;
    cJSON_ArrayForEach (item, json) {
        const size_t mark = reader_enter_index(reader, index);
        sound &= reader_number(reader, item, range, &values[index++]);
        reader_leave(reader, mark);
    }
    return sound;
}
