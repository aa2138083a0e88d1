/* The rows of a spec's `reference`: values to show beside the computed ones.
 *
 * A row looks like one of a job's or a study's table. Its `level` and its spec paths, such as
 * "algorithm.steps", say what it is for; where it has none, it is for all. Its other numbers are
 * the values, and its `note` may say why ours differ. */
#ifndef SCHEMA_REFERENCE_H
#define SCHEMA_REFERENCE_H

#include "schema/reader.h"

enum { REFERENCE_MAX_BYTES = 100000 };

/* Whether a row's member is a setting of the jobs that the row is for. */
bool reference_key_is_setting(const char *key);

/* Warns of each key that looks like a slip for a column of the accepted spec's table. */
void reference_check_columns(struct reader *reader, const struct spec *spec);

#endif
