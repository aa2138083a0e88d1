/* The fields of a spec, each declared once. Reading a spec, writing it with its defaults, the JSON
 * Schema and a study's paths all follow from the tables in fields.c. */
#ifndef SCHEMA_FIELDS_H
#define SCHEMA_FIELDS_H

#include "schema/json.h"
#include "solver/job/choices.h"
#include "solver/job/ranges.h"

/* What the top-level fields are read into. */
struct draft {
    struct job job;
    const char *name, *description;
    double seconds;
    struct mesh_source {
        const cJSON *id, *file, *vertices, *cells, *boundaries;
    } source;
};

/* What the fields of a boundary condition are read into. */
struct condition_draft {
    const char *const *on;
    int on_count;
    const char *values[SADDLE_FLUX + 1][3]; /* by type */
};

struct reader;

struct writer {
    int dimension;
    int type; /* the value of the surrounding "type" */
};

struct field {
    const char *key; /* NULL ends a table */
    const struct kind *kind;
    size_t offset; /* of the value in the record */
    const char *title, *description;

    size_t count_offset;          /* of a list's length */
    const struct choice *choices; /* of a choice */
    const struct range *range;    /* of a number */
    const struct field *members;  /* of a group, or of a list's items */
    const char *schema;           /* as JSON, where the kind has none */

    /* The values of the surrounding "type" for which the field exists; 0 for all. */
    unsigned applies_to;
    bool required;
    bool has_shorthand; /* of a group: a bare value stands for its first member */
    bool planar;        /* of a vector: it has room for two components, not three */
    bool may_be_auto;   /* of a number: "auto" is SADDLE_AUTO */
    bool null_is_off;   /* of a number: null is infinity. Elsewhere null means the default. */

    /* Called when the field has had its turn, given or not. */
    void (*finish)(struct reader *reader);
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

extern const struct kind kind_group, kind_choice, kind_number, kind_boolean, kind_text, kind_name,
    kind_source, kind_formula, kind_vector, kind_tensor, kind_parameters, kind_names, kind_points,
    kind_conditions, kind_curves, kind_center;

extern const struct field spec_fields[];

/* Pieces of JSON Schema. A string where a number is wanted is a constant formula. */
#define SCHEMA_FORMULA "{\"type\": [\"number\", \"string\"]}"
#define SCHEMA_ARRAY(item) "{\"type\": \"array\", \"items\": " item "}"
#define SCHEMA_LIST(item, least, most)                                                             \
    "{\"type\": \"array\", \"items\": " item ", \"minItems\": " #least ", \"maxItems\": " #most "}"
#define SCHEMA_POINT SCHEMA_LIST(SCHEMA_FORMULA, 2, 3)

#define FIELD_VALUE(type, field, record) (*(type *)((char *)(record) + (field)->offset))
#define FIELD_COUNT(field, record) (*(int *)((char *)(record) + (field)->count_offset))

/* Whether two names agree but for letter case, spaces, dashes and underscores. */
bool names_agree(const char *a, const char *b);

/* An exact match comes first, since R0 is not r0. Each gives NULL if there is none. */
const struct field *field_find(const struct field *fields, const char *key);
const struct choice *choice_find(const struct choice *choices, const char *name);

/* The member of `object` that field_find() takes for `field`. */
cJSON *field_member(const struct field *fields, const struct field *field, const cJSON *object);

/* That member as an object, to be changed: it is added if absent, and a shorthand is spelt out. */
cJSON *field_open(const struct field *fields, const struct field *field, cJSON *object);

/* The "type" among a group's members, or NULL. */
const struct field *field_type_of(const struct field *members);

bool field_applies(const struct field *field, int type);

/* Appends "Did you mean ...?", the place where such a field belongs, or the list of `fields`. */
void field_suggest(struct buffer *out, const struct field *fields, const char *key);

#endif
