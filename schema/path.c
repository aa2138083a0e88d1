#include "schema/path.h"

#include "solver/base/text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_STEP_BYTES = 256 };

/* Copies the first step of a path, and returns the rest, or NULL after the last. */
static const char *take_step(const char *path, char step[MOST_STEP_BYTES])
{
    const size_t length = strcspn(path, ".");
    snprintf(step, MOST_STEP_BYTES, "%.*s", (int)length, path);
    return path[length] ? path + length + 1 : NULL;
}

static bool is_index(const char *step)
{
    return *step && strlen(step) < 8 && !step[strspn(step, "0123456789")];
}

static bool holds_a_list(const struct field *field)
{
    return field->count_offset || field->kind == KIND_VECTOR || field->kind == KIND_COMPONENTS ||
           field->kind == KIND_TENSOR || field->kind == KIND_COORDINATES ||
           field->kind >= KIND_UNREAD;
}

static bool has_free_names(const struct field *field)
{
    return field->kind == KIND_PARAMETERS || field->kind == KIND_INTEGRALS ||
           field->kind == KIND_MESH_BOUNDARIES || field->kind == KIND_MESH_REGIONS ||
           field == regional_fields;
}

static const struct field *members_of(const struct field *field)
{
    return field->by_region ? regional_fields : field->members;
}

static bool are_indices(const char *path)
{
    return !path || !path[strspn(path, "0123456789.")];
}

static void refuse_step(struct buffer *out, const struct field *fields, const char *step)
{
    struct buffer cure = {0};
    if (fields)
        field_suggest(&cure, fields, step);
    else
        buffer_printf(&cure, "End the path at %s.", buffer_text(out));
    buffer_truncate(out, 0);
    buffer_printf(out, "There is no field \"%s\" there. %s", text_quote(step, strlen(step)).chars,
                  cure.text);
    buffer_release(&cure);
}

bool path_is_parameter(const char *path)
{
    return strncmp(path, "parameters", strlen("parameters")) == 0;
}

/* Returns the last field on the path, or NULL if it is refused. */
static const struct field *spell(struct buffer *out, const char *path)
{
    const struct field *fields = spec_fields, *field = NULL;
    char step[MOST_STEP_BYTES];
    take_step(path, step);
    if (names_agree(step, "parameters"))
        fields = field_find(spec_fields, "problem")->members;
    while (path) {
        /* A name may hold dots, so only the spec can tell where it ends. */
        if (field && has_free_names(field) && *path &&
            (field->kind != KIND_PARAMETERS || !strchr(path, '.'))) {
            buffer_printf(out, ".%s", path);
            break;
        }
        path = take_step(path, step);
        const bool is_item = field && holds_a_list(field) && is_index(step);
        if (!is_item) {
            field = fields ? field_find(fields, step) : NULL;
            if (!field) {
                refuse_step(out, fields, step);
                break;
            }
            fields = members_of(field);
        }
        buffer_printf(out, "%s%s", out->length ? "." : "", is_item ? step : field->key);
    }
    return field;
}

bool path_spell(struct buffer *out, const char *path)
{
    return spell(out, path) != NULL;
}

const struct choices *path_choices(const char *path)
{
    struct buffer spelt = {0};
    const struct field *field = spell(&spelt, path);
    buffer_release(&spelt);
    if (field && field->kind == KIND_GROUP)
        field = field_type_of(field->members);
    return field && field->kind == KIND_CHOICE ? field->choices : NULL;
}

static void drop_foreign_options(cJSON *group, const struct field *members, const cJSON *type)
{
    if (!field_type_of(members) || !cJSON_IsString(type))
        return;
    const struct choice *choice =
        choice_at(members->choices, choice_find(members->choices, type->valuestring));
    for (const struct field *field = members; choice && field->key; field++)
        if (!field_applies(field, choice->traits))
            cJSON_Delete(cJSON_DetachItemViaPointer(group, field_member(members, field, group)));
}

static bool set_below(cJSON *parent, const struct field *fields, const char *path,
                      const cJSON *value);

static bool set_item(cJSON *list, const struct field *fields, const char *path, const cJSON *value)
{
    char step[MOST_STEP_BYTES];
    const char *rest = take_step(path, step);
    cJSON *item = is_index(step) ? cJSON_GetArrayItem(list, (int)strtol(step, NULL, 10)) : NULL;
    if (!item)
        return false;
    if (rest)
        return set_below(item, fields, rest, value);
    return cJSON_ReplaceItemViaPointer(list, item, cJSON_Duplicate(value, true));
}

/* Whether what follows a name in a path leads into that name's value. */
static bool leads_into(const struct field *field, const cJSON *member, const char *rest)
{
    return field->kind == KIND_INTEGRALS ? field_find(field->members, rest) != NULL
                                         : cJSON_IsArray(member) && are_indices(rest);
}

/* In a field of free names. The path is one name, unless it leads into a value that is there. */
static bool set_named(cJSON *object, const struct field *field, const char *path,
                      const cJSON *value)
{
    if (!cJSON_IsObject(object))
        return false;
    cJSON *found = NULL, *member;
    size_t length = 0;
    cJSON_ArrayForEach (member, object) {
        const size_t own = strlen(member->string);
        /* A region is referred to in any letter case. */
        if ((field == regional_fields ? strncasecmp : strncmp)(member->string, path, own) == 0 &&
            own >= length &&
            (!path[own] || (path[own] == '.' && leads_into(field, member, path + own + 1)))) {
            found = member;
            length = own;
        }
    }
    if (found)
        memcpy(found->string, path, length); /* tables look for it as the path spells it */
    if (!found || !path[length]) {
        json_set(object, path, cJSON_Duplicate(value, true));
        return true;
    }
    if (field->kind == KIND_INTEGRALS && !cJSON_IsObject(found)) {
        cJSON *whole = cJSON_CreateObject();
        cJSON_AddItemToObject(whole, field->members->key, cJSON_Duplicate(found, true));
        json_set(object, found->string, whole);
        found = whole;
    }
    return set_below(found, field->kind == KIND_INTEGRALS ? field->members : NULL,
                     path + length + 1, value);
}

static bool set_member(cJSON *object, const struct field *fields, const char *path,
                       const cJSON *value)
{
    char step[MOST_STEP_BYTES];
    const char *rest = take_step(path, step);
    const struct field *field = fields ? field_find(fields, step) : NULL;
    if (!field)
        return false;
    cJSON *member = field_member(fields, field, object);
    if (rest && field->by_region && !cJSON_IsObject(member) && !are_indices(rest)) {
        /* The one value that it had stays in all other cells. */
        cJSON *everywhere = cJSON_DetachItemViaPointer(object, member);
        member = cJSON_AddObjectToObject(object, field->key);
        if (everywhere)
            cJSON_AddItemToObject(member, "else", everywhere);
    }
    if (rest && has_free_names(field))
        return set_named(field_open(fields, field, object), field, rest, value);
    if (rest)
        return set_below(field->kind == KIND_GROUP ? field_open(fields, field, object) : member,
                         members_of(field), rest, value);
    if (field->has_shorthand && cJSON_IsObject(member) && !cJSON_IsObject(value)) {
        drop_foreign_options(member, field->members, value);
        return set_member(member, field->members, field->members->key, value);
    }
    cJSON_Delete(cJSON_DetachItemViaPointer(object, member));
    return cJSON_AddItemToObject(object, field->key, cJSON_Duplicate(value, true));
}

static bool set_below(cJSON *parent, const struct field *fields, const char *path,
                      const cJSON *value)
{
    if (cJSON_IsArray(parent))
        return set_item(parent, fields, path, value);
    return cJSON_IsObject(parent) && set_member(parent, fields, path, value);
}

bool path_set(cJSON *spec, const char *path, const cJSON *value)
{
    const struct field *problem = field_find(spec_fields, "problem");
    if (cJSON_IsObject(spec) && path_is_parameter(path))
        return set_member(field_open(spec_fields, problem, spec), problem->members, path, value);
    return set_below(spec, spec_fields, path, value);
}
