/* Finding fields and choices by the names that people type. */
#include "schema/fields.h"
#include "solver/base/suggest.h"

#include <ctype.h>
#include <string.h>

enum { MOST_NAMES = 64 };

static const char *skip_separators(const char *name)
{
    for (;;) {
        name += strspn(name, " \t-_");
        /* U+2010 to U+2014 are the hyphens and dashes of typeset text. */
        if (strncmp(name, "\xE2\x80", 2) != 0 || !name[2] ||
            !strchr("\x90\x91\x92\x93\x94", name[2]))
            return name;
        name += 3;
    }
}

bool names_agree(const char *a, const char *b)
{
    for (;; a++, b++) {
        a = skip_separators(a);
        b = skip_separators(b);
        if (!*a || tolower((unsigned char)*a) != tolower((unsigned char)*b))
            return !*a && !*b;
    }
}

const struct field *field_find(const struct field *fields, const char *key)
{
    for (const struct field *field = fields; field->key; field++)
        if (strcmp(field->key, key) == 0)
            return field;
    for (const struct field *field = fields; field->key; field++)
        if (names_agree(field->key, key))
            return field;
    return NULL;
}

int choice_find(const struct choices *choices, const char *name)
{
    for (int value = 0; value < choices->count; value++) {
        const struct choice *choice = choice_at(choices, value);
        if (choice && (names_agree(choice->name, name) ||
                       (choice->alias && names_agree(choice->alias, name))))
            return value;
    }
    return NO_CHOICE;
}

cJSON *field_member(const struct field *fields, const struct field *field, const cJSON *object)
{
    cJSON *member;
    if (cJSON_IsObject(object))
        cJSON_ArrayForEach (member, object)
            if (names_agree(field->key, member->string) &&
                field_find(fields, member->string) == field)
                return member;
    return NULL;
}

const struct field *field_type_of(const struct field *members)
{
    return strcmp(members->key, "type") == 0 ? members : NULL;
}

/* Appends the path of a field called `key` at any depth, if there is one. */
static bool add_path_to(struct buffer *out, const struct field *fields, const char *key)
{
    const struct field *found = field_find(fields, key);
    if (found) {
        buffer_add(out, found->key);
        return true;
    }
    const size_t length = out->length;
    for (const struct field *field = fields; field->key; field++) {
        buffer_printf(out, "%s.", field->key);
        if (field->kind == KIND_GROUP && add_path_to(out, field->members, key))
            return true;
        buffer_truncate(out, length);
    }
    return false;
}

void field_suggest(struct buffer *out, const struct field *fields, const char *key)
{
    const char *names[MOST_NAMES];
    int count = 0;
    for (; fields[count].key && count < MOST_NAMES; count++)
        names[count] = fields[count].key;
    const char *closest = suggest_closest(key, names, count);
    struct buffer path = {0};
    if (closest) {
        buffer_printf(out, "Did you mean \"%s\"?", closest);
    } else if (!names_agree(key, "type") && add_path_to(&path, spec_fields, key)) {
        buffer_printf(out, "Did you mean %s%s?", path.text,
                      strchr(path.text, '.') ? "" : ", at the top of the spec");
    } else {
        buffer_add(out, "The fields are ");
        for (int i = 0; i < count; i++)
            buffer_printf(out, "%s%s", names[i], i + 1 < count ? ", " : ".");
    }
    buffer_release(&path);
}

cJSON *field_open(const struct field *fields, const struct field *field, cJSON *object)
{
    cJSON *member = field_member(fields, field, object);
    if (cJSON_IsObject(member))
        return member;
    cJSON *opened = cJSON_CreateObject();
    if (member)
        cJSON_DetachItemViaPointer(object, member);
    cJSON_AddItemToObject(object, member ? member->string : field->key, opened);
    if (member && field->has_shorthand)
        cJSON_AddItemToObject(opened, field->members->key, member);
    else
        cJSON_Delete(member);
    return opened;
}
