#include "server/table/tidy.h"

#include "schema/path.h"

#include <string.h>
#include <strings.h>

/* As a path, "algorithm" stands for algorithm.type, and "level_change" for its constant.
 * A target_error that names no quantity is left as a number. */
static const cJSON *shorthand_of(const cJSON *object)
{
    const cJSON *type = json_get(object, "type");
    if (cJSON_IsString(type))
        return type;
    const char *key = object && object->string ? object->string : "";
    if (strcmp(key, "target_error") == 0)
        return json_get(object, "relative");
    return strcmp(key, "level_change") == 0 ? json_get(object, "constant") : NULL;
}

/* A step of a path is an index into a list, or a key. Names may hold dots, so the longest wins. */
static const cJSON *child_at(const cJSON *item, const char *path, size_t *length)
{
    int index = 0;
    const cJSON *child, *found = NULL;
    *length = 0;
    cJSON_ArrayForEach (child, item) {
        char number[JSON_NUMBER_SIZE];
        const char *key =
            cJSON_IsObject(item) ? child->string : json_format_number(index++, number);
        const size_t own = strlen(key);
        if (own >= *length && strncmp(key, path, own) == 0 && (!path[own] || path[own] == '.')) {
            found = child;
            *length = own;
            if (!path[own] || cJSON_IsArray(item))
                break;
        }
    }
    return found;
}

const cJSON *tidy_value_at(const cJSON *item, const char *path)
{
    if (path_is_parameter(path))
        item = json_get(item, "problem");
    for (;;) {
        /* Only level_change, target_error and integrals are ever left in their shorthands. */
        if ((cJSON_IsString(item) && strcmp(path, "constant") == 0) ||
            (cJSON_IsNumber(item) && strcmp(path, "relative") == 0) ||
            (!cJSON_IsObject(item) && strcmp(path, "of") == 0))
            return item;
        size_t length;
        item = child_at(item, path, &length);
        if (!item || !path[length])
            break;
        path += length + 1;
    }
    const cJSON *shorthand = shorthand_of(item);
    return shorthand ? shorthand : item;
}

/* Adds the path of every value under `object` as a key of `paths`. */
static void collect_paths(cJSON *paths, const cJSON *object, struct buffer *path)
{
    const size_t length = path->length;
    const cJSON *member;
    cJSON_ArrayForEach (member, object) {
        if (length == 0 && strcasecmp(member->string, "reference") == 0)
            continue;
        if (length == 0 || member != shorthand_of(object))
            buffer_printf(path, "%s%s", length ? "." : "", member->string);
        /* The boundaries make one setting together, and so do the integrals. */
        if (cJSON_IsObject(member) && strcmp(path->text, "domain.boundaries") != 0 &&
            strcmp(path->text, "output.integrals") != 0)
            collect_paths(paths, member, path);
        else if (!json_get(paths, path->text))
            cJSON_AddNullToObject(paths, path->text);
        buffer_truncate(path, length);
    }
}

/* A spec that was stored before an output existed did not ask for it. */
static const cJSON *setting_at(const cJSON *spec, const char *path)
{
    const cJSON *value = tidy_value_at(spec, path);
    return cJSON_IsFalse(value) ? NULL : value;
}

static bool specs_differ_at(const cJSON *specs, const char *path)
{
    const cJSON *first = setting_at(specs->child, path), *spec;
    cJSON_ArrayForEach (spec, specs)
        if (!json_equal(first, setting_at(spec, path)))
            return true;
    return false;
}

cJSON *tidy_differing_paths(const cJSON *specs)
{
    cJSON *all = cJSON_CreateObject(), *differing = cJSON_CreateArray();
    struct buffer path = {0};
    const cJSON *item;
    cJSON_ArrayForEach (item, specs)
        collect_paths(all, item, &path);
    cJSON_ArrayForEach (item, all)
        if (strcmp(item->string, "name") != 0 && strcmp(item->string, "description") != 0 &&
            specs_differ_at(specs, item->string))
            cJSON_AddItemToArray(differing, cJSON_CreateString(item->string));
    buffer_release(&path);
    cJSON_Delete(all);
    return differing;
}

cJSON *tidy_cell(const cJSON *value)
{
    enum { MOST_BYTES = 1000 };
    if (!value)
        return cJSON_CreateNull();
    if (!cJSON_IsArray(value) && !cJSON_IsObject(value))
        return cJSON_Duplicate(value, false);
    struct buffer text = {0};
    json_write(&text, value);
    if (text.length > MOST_BYTES) {
        buffer_truncate(&text, MOST_BYTES);
        buffer_add(&text, "...");
    }
    cJSON *copy = cJSON_CreateString(text.text);
    buffer_release(&text);
    return copy;
}

/* Adds the entry's numbers as "OWNER.key", and a vector's as "OWNER.key_x" and so on. */
static void add_quantities(cJSON *row, const char *owner, const cJSON *entry)
{
    struct buffer name = {0};
    const cJSON *member, *component;
    cJSON_ArrayForEach (member, entry) {
        buffer_truncate(&name, 0);
        buffer_printf(&name, "%s%s", owner, member->string);
        if (cJSON_IsNumber(member))
            cJSON_AddNumberToObject(row, name.text, member->valuedouble);
        buffer_add(&name, "_x");
        cJSON_ArrayForEach (component, member) {
            if (cJSON_IsNumber(component) && strcmp(member->string, "at") != 0)
                cJSON_AddNumberToObject(row, name.text, component->valuedouble);
            name.text[name.length - 1]++;
        }
    }
    buffer_release(&name);
}

/* The first release kept the outputs of the last level only, and not in its row. */
static void add_released_outputs(cJSON *row, const cJSON *outputs)
{
    struct buffer owner = {0};
    const char *const lists[] = {"boundaries", "probes"};
    for (int list = 0; list < COUNT_OF(lists); list++) {
        int number = 1;
        const cJSON *entry;
        cJSON_ArrayForEach (entry, json_get(outputs, lists[list])) {
            buffer_truncate(&owner, 0);
            if (entry->string)
                buffer_printf(&owner, "%s.", entry->string);
            else
                buffer_printf(&owner, "probe%d.", number++);
            add_quantities(row, owner.text, entry);
        }
    }
    add_quantities(row, "psi_", json_get(outputs, "stream_function"));
    buffer_release(&owner);
}

void tidy_rows(cJSON *rows, const cJSON *result, const cJSON *paths)
{
    cJSON *lead = cJSON_CreateObject();
    json_set(lead, "job", tidy_cell(json_get(result, "id")));
    json_set(lead, "name", tidy_cell(json_get(result, "name")));
    json_set(lead, "status", tidy_cell(json_get(result, "status")));
    const cJSON *path, *level, *cell;
    cJSON_ArrayForEach (path, paths)
        json_set(lead, path->valuestring,
                 tidy_cell(tidy_value_at(json_get(result, "spec"), path->valuestring)));
    cJSON_ArrayForEach (level, json_get(result, "levels")) {
        cJSON *row = cJSON_Duplicate(lead, true);
        cJSON_ArrayForEach (cell, level)
            cJSON_AddItemToObject(row, cell->string, tidy_cell(cell));
        if (!level->next && !json_get(json_get(result, "outputs"), "quantities"))
            add_released_outputs(row, json_get(result, "outputs"));
        cJSON_AddItemToArray(rows, row);
    }
    cJSON_Delete(lead);
}
