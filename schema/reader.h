/* The state of reading one document: where it is, and what was wrong so far. */
#ifndef SCHEMA_READER_H
#define SCHEMA_READER_H

#include "schema/fields.h"
#include "schema/spec.h"

struct reader {
    struct buffer pointer; /* of the value being read */
    cJSON *faults, *warnings;
    int fault_count;
    struct arena *arena;

    /* The rest is for specs alone. */
    const struct spec_context *context;
    struct draft *draft;
    const struct mesh *mesh;        /* once the domain has been read, if it is sound */
    const struct mesh *drawn_mesh;  /* the same, even if a name for it is faulty */
    const int *listed_cells;        /* see struct spec_cache */
    const struct field *type_field; /* of the surrounding group; NULL if none or unreadable */
    struct given_option {
        struct given_option *next;
        const struct field *field, *type_field, *siblings;
        const char *pointer;
    } * options; /* those that exist for some types only, latest first */
};

/* Each moves the pointer down, and returns the mark with which reader_leave() moves it back. */
size_t reader_enter(struct reader *reader, const char *key);
size_t reader_enter_index(struct reader *reader, int index);
void reader_leave(struct reader *reader, size_t mark);

/* At the current pointer. Faults past SPEC_MAX_FAULTS are only counted. */
void reader_fault(struct reader *reader, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void reader_fault_at(struct reader *reader, const char *pointer, const char *detail);

/* Reports "This must be WANTED, not <the value>." and returns false. */
bool reader_expected(struct reader *reader, const char *wanted, const cJSON *json);

void reader_warn(struct reader *reader, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Whether further faults would be dropped, so that a long list need not be read on. */
bool reader_is_full(const struct reader *reader);

/* Whether there is a fault in the "type" of the group at `pointer`, or in its shorthand. */
bool reader_type_is_faulty(const struct reader *reader, const char *pointer);

/* Zeroed memory in the arena. Like a buffer, it ends the process rather than fail. */
void *reader_take(struct reader *reader, size_t count, size_t size);
const char *reader_copy(struct reader *reader, const char *text);

/* A number, or a constant formula such as "1/16". `range` may be NULL. */
bool reader_number(struct reader *reader, const cJSON *json, const struct range *range,
                   double *value);

/* Reads a list of exactly `count` numbers, each within `range` if that is not NULL. */
bool reader_numbers(struct reader *reader, const cJSON *json, const struct range *range, int count,
                    double *values);

/* Reads the members of an object into a record, and reports unknown and missing ones. */
void reader_members(struct reader *reader, const struct field *fields, const cJSON *object,
                    void *record);

/* Once the types are known: reports each option that its type does not have. */
void reader_check_options(struct reader *reader);

/* The opposite of reader_members(). */
cJSON *write_members(const struct field *fields, const void *record, struct writer writer);

/* Whether `pointer` is `parent` or lies below it. */
bool pointer_is_within(const char *pointer, const char *parent);

#endif
