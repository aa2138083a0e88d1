/* How the fields of solver/job/fields/ appear in JSON: their kinds, and finding them by name. */
#ifndef SCHEMA_FIELDS_H
#define SCHEMA_FIELDS_H

#include "schema/json.h"
#include "solver/job/fields/field.h"

struct reader;

struct writer {
    int dimension;
    unsigned traits; /* of the surrounding "type" */
};

/* How one sort of value is read, written and described. */
struct kind {
    const char *name;   /* "x-kind" in the JSON Schema */
    const char *schema; /* as JSON; may be NULL */
    /* Stores the value, or reports why not and leaves the record as it is. */
    void (*read)(struct reader *reader, const struct field *field, const cJSON *json, void *record);
    /* NULL leaves the field out. */
    cJSON *(*write)(const struct field *field, const void *record, struct writer writer);
};

const struct kind *kind_of(const struct field *field);

/* Those that are defined outside kinds.c. */
extern const struct kind kind_group, kind_name, kind_parameters, kind_names, kind_points,
    kind_conditions, kind_curves, kind_coordinates, kind_integrals, kind_pairs, kind_rows;

/* For a field that is `by_region`: the members of the object that it may be, the reading of such an
 * object, and the writing of either form. */
extern const struct field regional_fields[];
void regional_read(struct reader *reader, const struct field *field, const cJSON *json);
cJSON *regional_write(const struct field *field, const struct draft *draft, struct writer writer);

/* Pieces of JSON Schema. A string where a number is wanted is a constant formula. */
#define SCHEMA_FORMULA "{\"type\": [\"number\", \"string\"]}"
#define SCHEMA_ARRAY(item) "{\"type\": \"array\", \"items\": " item "}"
#define SCHEMA_LIST(item, least, most)                                                             \
    "{\"type\": \"array\", \"items\": " item ", \"minItems\": " #least ", \"maxItems\": " #most "}"
#define SCHEMA_POINT SCHEMA_LIST(SCHEMA_FORMULA, 2, 3)

/* Whether two names agree but for letter case, spaces, dashes and underscores. */
bool names_agree(const char *a, const char *b);

/* An exact match comes first, since R0 is not r0. NULL if there is none. */
const struct field *field_find(const struct field *fields, const char *key);

/* The value with this name or alias, or NO_CHOICE. */
enum { NO_CHOICE = -1 };
int choice_find(const struct choices *choices, const char *name);

/* The member of `object` that field_find() takes for `field`. */
cJSON *field_member(const struct field *fields, const struct field *field, const cJSON *object);

/* That member as an object, to be changed: it is added if absent, and a shorthand is spelt out. */
cJSON *field_open(const struct field *fields, const struct field *field, cJSON *object);

/* The "type" among a group's members, or NULL. */
const struct field *field_type_of(const struct field *members);

/* Appends "Did you mean ...?", the place where such a field belongs, or the list of `fields`. */
void field_suggest(struct buffer *out, const struct field *fields, const char *key);

#endif
