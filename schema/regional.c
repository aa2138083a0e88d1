/* A field that is given region by region: {"regions": {"clay": VALUE, ...}, "else": VALUE}. */
#include "solver/problems/regional.h"

#include <string.h>

#include "schema/reader.h"

struct members {
    const void *regions, *rest;
};

const struct field regional_fields[] = {
    {"regions", KIND_UNREAD, .offset = offsetof(struct members, regions), "Regions",
     "A value for each region's name or tag. A region that lies within another wins there.",
     .required = true},
    {"else", KIND_UNREAD, .offset = offsetof(struct members, rest), "Elsewhere",
     "The value in all other cells."},
    {0},
};

/* The field, as it is stored in an entry's texts. */
static struct field entry_field(const struct field *field)
{
    struct field own = *field;
    own.offset = 0;
    return own;
}

static void read_entry(struct reader *reader, const struct field *field, const cJSON *json,
                       const char *region, struct regional_value *value)
{
    const struct field own = entry_field(field);
    struct regional_entry *entry = &value->entries[value->entry_count++];
    const size_t mark = reader_enter(reader, json->string);
    entry->region = region ? reader_copy(reader, region) : NULL;
    entry->texts[0] = "1"; /* if it cannot be read */
    kind_of(field)->read(reader, &own, json, (void *)entry->texts);
    reader_leave(reader, mark);
    while (value->size < MAX_TENSOR_ENTRIES && entry->texts[value->size])
        value->size++;
}

static bool lists_regions(struct reader *reader, const cJSON *regions)
{
    if (cJSON_IsObject(regions) && regions->child && cJSON_GetArraySize(regions) <= JOB_MAX_ITEMS)
        return true;
    char wanted[96];
    snprintf(wanted, sizeof wanted, "an object such as {\"clay\": 1e-15}, with 1 to %d regions",
             JOB_MAX_ITEMS);
    const size_t mark = reader_enter(reader, regions->string);
    reader_expected(reader, wanted, regions);
    reader_leave(reader, mark);
    return false;
}

void regional_read(struct reader *reader, const struct field *field, const cJSON *json)
{
    struct members members = {0};
    const char **texts = &FIELD_VALUE(const char *, field, reader->draft);
    reader_members(reader, regional_fields, json, &members);
    const cJSON *regions = members.regions;
    if (!regions || !lists_regions(reader, regions)) {
        texts[0] = "1";
        return;
    }
    struct regional_value *value = reader_take(reader, 1, sizeof *value);
    *value = (struct regional_value){
        reader->draft->job.regional,
        .entries = reader_take(reader, cJSON_GetArraySize(regions) + 1, sizeof *value->entries)};
    const size_t mark = reader_enter(reader, regions->string);
    for (const cJSON *item = regions->child; item; item = item->next)
        read_entry(reader, field, item, item->string, value);
    reader_leave(reader, mark);
    if (members.rest)
        read_entry(reader, field, members.rest, NULL, value);
    for (int c = 0; c < value->size; c++)
        texts[c] = memcpy(value->stand_ins[c], "by region", sizeof value->stand_ins[c]);
    reader->draft->job.regional = value;
}

cJSON *regional_write(const struct field *field, const struct draft *draft, struct writer writer)
{
    const struct regional_value *value =
        regional_find(&draft->job, FIELD_VALUE(const char *const, field, draft));
    if (!value)
        return kind_of(field)->write(field, draft, writer);
    const struct field own = entry_field(field);
    cJSON *json = cJSON_CreateObject(), *regions = cJSON_AddObjectToObject(json, "regions");
    for (const struct regional_entry *entry = value->entries;
         entry < value->entries + value->entry_count; entry++)
        cJSON_AddItemToObject(entry->region ? regions : json,
                              entry->region ? entry->region : "else",
                              kind_of(field)->write(&own, (const void *)entry->texts, writer));
    return json;
}
