/* Writing JSON, and small helpers for trees. */
#include "schema/json.h"

#include "schema/utf8.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void *must_allocate(size_t size)
{
    return must_reallocate(NULL, size);
}

void json_setup(void)
{
    cJSON_InitHooks(&(cJSON_Hooks){.malloc_fn = must_allocate, .free_fn = free});
}

const char *json_format_number(double value, char text[JSON_NUMBER_SIZE])
{
    if (fabs(value) < 1e15 && value == trunc(value)) {
        snprintf(text, JSON_NUMBER_SIZE, "%lld", (long long)value);
        return text;
    }
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, JSON_NUMBER_SIZE, "%.*g", digits, value);
        if (strtod(text, NULL) == value)
            break;
    }
    return text;
}

static bool is_plain(char c)
{
    return c >= ' ' && c <= '~' && c != '"' && c != '\\';
}

void json_write_string(struct buffer *out, const char *text)
{
    buffer_add(out, "\"");
    while (*text) {
        const char *start = text;
        while (is_plain(*text))
            text++;
        buffer_append(out, start, (size_t)(text - start));
        if (!*text)
            break;
        const uint32_t character = utf8_next(&text);
        if (character == '"' || character == '\\')
            buffer_printf(out, "\\%c", (char)character);
        else if (character == '\n')
            buffer_add(out, "\\n");
        else if (utf8_is_control(character))
            buffer_printf(out, "\\u%04x", character);
        else
            utf8_add(out, character);
    }
    buffer_add(out, "\"");
}

static bool is_container(const cJSON *item)
{
    return cJSON_IsArray(item) || cJSON_IsObject(item);
}

/* A list of plain values reads better on one line. */
static bool wants_lines(const cJSON *container)
{
    const cJSON *child;
    cJSON_ArrayForEach (child, container)
        if (cJSON_IsObject(container) || is_container(child))
            return true;
    return false;
}

enum { ONE_LINE = -1 };
static void write_value(struct buffer *out, const cJSON *item, int depth);

static void write_container(struct buffer *out, const cJSON *item, int depth)
{
    const bool object = cJSON_IsObject(item), lines = depth != ONE_LINE && wants_lines(item);
    buffer_add(out, object ? "{" : "[");
    const cJSON *child;
    cJSON_ArrayForEach (child, item) {
        if (lines)
            buffer_printf(out, "\n%*s", 2 * depth + 2, "");
        if (object) {
            json_write_string(out, child->string);
            buffer_add(out, lines ? ": " : ":");
        }
        write_value(out, child, depth == ONE_LINE ? depth : depth + 1);
        if (child->next)
            buffer_add(out, depth == ONE_LINE || lines ? "," : ", ");
    }
    if (lines)
        buffer_printf(out, "\n%*s", 2 * depth, "");
    buffer_add(out, object ? "}" : "]");
}

static void write_value(struct buffer *out, const cJSON *item, int depth)
{
    char number[JSON_NUMBER_SIZE];
    if (is_container(item))
        write_container(out, item, depth);
    else if (cJSON_IsString(item))
        json_write_string(out, item->valuestring);
    else if (cJSON_IsNumber(item) && isfinite(item->valuedouble))
        buffer_add(out, json_format_number(item->valuedouble, number));
    else if (cJSON_IsBool(item))
        buffer_add(out, cJSON_IsTrue(item) ? "true" : "false");
    else if (cJSON_IsRaw(item))
        buffer_add(out, item->valuestring);
    else
        buffer_add(out, "null");
}

void json_write(struct buffer *out, const cJSON *item)
{
    write_value(out, item, ONE_LINE);
}

void json_write_indented(struct buffer *out, const cJSON *item)
{
    write_value(out, item, 0);
    buffer_add(out, "\n");
}

char *json_print(const cJSON *item)
{
    struct buffer out = {0};
    json_write(&out, item);
    return buffer_take(&out);
}

static bool children_equal(const cJSON *a, const cJSON *b)
{
    const cJSON *x = a->child, *y = b->child;
    for (; x && y; x = x->next, y = y->next) {
        const bool in_order = cJSON_IsArray(a) || strcmp(x->string, y->string) == 0;
        if (!json_equal(x, in_order ? y : json_get(b, x->string)))
            return false;
    }
    return !x && !y;
}

bool json_equal(const cJSON *a, const cJSON *b)
{
    if (!a || !b)
        return a == b;
    if ((a->type & 0xFF) != (b->type & 0xFF))
        return false;
    if (cJSON_IsNumber(a))
        return a->valuedouble == b->valuedouble;
    if (cJSON_IsString(a) || cJSON_IsRaw(a))
        return strcmp(a->valuestring, b->valuestring) == 0;
    return children_equal(a, b);
}

size_t json_count_values(const cJSON *item)
{
    size_t count = 1;
    for (const cJSON *child = item->child; child; child = child->next)
        count += json_count_values(child);
    return count;
}

cJSON *json_get(const cJSON *object, const char *key)
{
    return cJSON_IsObject(object) ? cJSON_GetObjectItemCaseSensitive(object, key) : NULL;
}

const char *json_get_string(const cJSON *object, const char *key)
{
    return cJSON_GetStringValue(json_get(object, key));
}

double json_get_number(const cJSON *object, const char *key)
{
    return cJSON_GetNumberValue(json_get(object, key));
}

void json_set(cJSON *object, const char *key, cJSON *item)
{
    if (json_get(object, key))
        cJSON_ReplaceItemInObjectCaseSensitive(object, key, item);
    else
        cJSON_AddItemToObject(object, key, item);
}

cJSON *json_number_or_null(double value)
{
    return isfinite(value) ? cJSON_CreateNumber(value) : cJSON_CreateNull();
}

cJSON *json_string_or_null(const char *text)
{
    return text ? cJSON_CreateString(text) : cJSON_CreateNull();
}

const char *json_read_pointer_key(struct buffer *key, const char *pointer)
{
    for (; *pointer && *pointer != '/'; pointer++)
        if (pointer[0] == '~' && (pointer[1] == '0' || pointer[1] == '1'))
            buffer_add(key, *++pointer == '0' ? "~" : "/");
        else
            buffer_append(key, pointer, 1);
    return pointer;
}
