/* The columns of the level table and of the step history, each declared once. */
#ifndef SCHEMA_COLUMNS_H
#define SCHEMA_COLUMNS_H

#include "schema/json.h"
#include "solver/saddle.h"

/* How a number is shown to a reader. */
enum column_style {
    STYLE_GENERAL,
    STYLE_SCIENTIFIC,
    STYLE_RATE,
    STYLE_FIXED,
    STYLE_HIDDEN, /* for programs only */
};

struct column {
    const char *name;
    enum column_source {
        SOURCE_INT,
        SOURCE_INT64,
        SOURCE_DOUBLE,
        SOURCE_TEXT,
        SOURCE_THRESHOLD_MET
    } source;
    enum column_style style;
    size_t offset;
    const char *latex; /* the heading; NULL for the name */
};

/* NULL for a column of neither table, such as a spec field. */
const struct column *column_find(const char *name);

/* Every key is always there, with null for what is unknown. */
cJSON *columns_of_row(const struct saddle_row *row);
cJSON *columns_of_step(const struct saddle_step *step);

#endif
