/* The fields of a job spec, each declared once, as a row of a table in this folder.
 *
 * A row has the field's name, its place in `struct job`, the values that it may take, its default
 * and the problems, domains or methods that it applies to. The defaults (defaults.c) and the checks
 * of choices and ranges follow from the rows. So do, in schema/, the reading and writing of a spec,
 * its JSON Schema and the paths of a study. */
#ifndef SOLVER_JOB_FIELDS_FIELD_H
#define SOLVER_JOB_FIELDS_FIELD_H

#include "solver/base/choices.h"
#include "solver/job/ranges.h"

/* What the fields of a spec are read into: the job, and what only its caller needs. */
struct draft {
    struct job job;
    const char *name, *description;
    double seconds;
    struct mesh_source {
        const void *id, *file, *vertices, *cells, *boundaries, *regions;
    } source;
    struct {
        const char *source, *note;
        const void *levels;
    } reference;
};

/* What the fields of a boundary condition are read into. */
struct condition_draft {
    const char *const *on;
    int on_count;
    const char *values[SADDLE_DISPLACEMENT + 1][3]; /* by type */
};

/* Each with the type in which it is stored. */
enum field_kind {
    KIND_GROUP,       /* nothing: its members are in the same record */
    KIND_CHOICE,      /* an enum, which is 0 until it is set */
    KIND_NUMBER,      /* an int if its range is whole, else a double; SADDLE_AUTO until it is set */
    KIND_BOOLEAN,     /* bool */
    KIND_TEXT,        /* const char * */
    KIND_NAME,        /* the same, for a boundary's name or tag */
    KIND_FORMULA,     /* const char * */
    KIND_VECTOR,      /* const char *[3] */
    KIND_COMPONENTS,  /* the same, with free_component for a null */
    KIND_FLAG,        /* const char *, which is not NULL if it is true */
    KIND_TENSOR,      /* const char *[MAX_TENSOR_ENTRIES] */
    KIND_COORDINATES, /* struct coordinates */

    /* Lists: a pointer, and an int for the length. */
    KIND_PARAMETERS,
    KIND_NAMES,
    KIND_POINTS,
    KIND_CONDITIONS,
    KIND_CURVES,
    KIND_PAIRS,
    KIND_INTEGRALS,

    /* Pointers to parts of the document, which its reader interprets later. These come last. */
    KIND_UNREAD,
    KIND_ROWS,
    KIND_MESH_ID,
    KIND_MESH_FILE,
    KIND_MESH_VERTICES,
    KIND_MESH_CELLS,
    KIND_MESH_BOUNDARIES,
    KIND_MESH_REGIONS,
};

struct field {
    const char *key; /* NULL ends a table */
    enum field_kind kind;
    size_t offset; /* of the value in the record */
    const char *title, *description;

    size_t count_offset;           /* of a list's length */
    const struct choices *choices; /* of a choice */
    const struct range *range;     /* of a number */
    const struct field *members;   /* of a group, or of a list's items */

    /* The field exists if the surrounding "type" has any of these traits; 0 for always. */
    unsigned applies_to;

    /* The default of a choice or a number is the rule's value, if there is a rule. A rule sees the
     * domain and the fields of earlier rows with their defaults, and later ones as they were given.
     * `mesh` is NULL if the domain has none to give. */
    double default_value;
    double (*default_rule)(const struct job *job, const struct mesh *mesh);
    const char *default_formula;
    /* The rule weighs the job's size. It runs after all others, and only if there is a mesh and
     * the combination is valid. */
    bool default_is_last;

    /* Of a formula or a tensor. A coefficient must be positive, or positive definite. */
    bool is_coefficient;
    bool by_region; /* it may be given as a struct regional_value */

    bool required;
    bool has_shorthand; /* of a group: a bare value stands for its first member */
    bool gives_mesh;    /* of a group: the fields after it are read with the mesh at hand */
    bool may_be_auto;   /* of a number: "auto" is SADDLE_AUTO, and is the default */
    bool null_is_off;   /* of a number: null is infinity. Elsewhere null means the default. */
    bool zero_is_off;   /* of a number: it is 0 unless it is given */
};

/* For the rows of a spec. */
#define AT(member) .offset = offsetof(struct draft, member)
#define COUNT_AT(member) .count_offset = offsetof(struct draft, member)

#define FIELD_VALUE(type, field, record) (*(type *)((char *)(record) + (field)->offset))
#define FIELD_COUNT(field, record) (*(int *)((char *)(record) + (field)->count_offset))

/* The top of a spec, and the groups that have a file of their own. */
extern const struct field spec_fields[], problem_fields[], domain_fields[], algorithm_fields[],
    level_change_fields[], levels_fields[];

/* "on", and then a row for each type of condition, at the index of that type. */
extern const struct field condition_fields[];

extern const struct choices domain_choices, element_choices, pressure_choices;

/* `traits` are those of the surrounding "type". */
bool field_applies(const struct field *field, unsigned traits);

/* The value of a choice or a number. */
double field_number(const struct field *field, const void *record);
void field_set_number(const struct field *field, void *record, double value);

/* Visits those of `fields` that `struct job` holds, and the members of groups, in the order of the
 * rows. `group` is the key of the group that the field is a member of, or NULL. */
typedef void field_visitor(const struct field *field, const char *group, void *user);
void fields_visit(const struct field *fields, field_visitor *visit, void *user);

#endif
