/* Paths such as "algorithm.alpha" or "problem.boundary.0.velocity", into a spec as it was typed. */
#ifndef SCHEMA_PATH_H
#define SCHEMA_PATH_H

#include "schema/fields.h"

/* Writes the path with each field's own spelling. For one that names no field, it returns false and
 * writes the cause and the cure instead. */
bool path_spell(struct buffer *out, const char *path);

/* Those of the field at the path, or of its type; NULL if it is no choice. */
const struct choices *path_choices(const char *path);

/* Sets a copy of `value` at a path that path_spell() gave. A name or number for a field that the
 * spec gives as an object replaces only its type or constant, and keeps the options that still
 * apply. Fails if the path leads through a list that has no such item. */
bool path_set(cJSON *spec, const char *path, const cJSON *value);

/* Whether a path, as spelt by path_spell(), leaves out the "problem." before "parameters". */
bool path_is_parameter(const char *path);

#endif
