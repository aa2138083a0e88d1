/* The columns of the level table, the step history and the error bars, each declared once. */
#ifndef SCHEMA_COLUMNS_H
#define SCHEMA_COLUMNS_H

#include "schema/json.h"
#include "solver/outputs/quantities.h"

/* How a number is shown to a reader. */
enum column_style {
    STYLE_GENERAL,
    STYLE_SCIENTIFIC,
    STYLE_RATE,
    STYLE_FIXED,
    STYLE_PRECISE,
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

/* NULL for a column that is not declared, such as a spec field or a quantity. */
const struct column *column_find(const char *name);

/* Whether some table has a column of this name, whatever its jobs are. */
bool column_is_fixed(const char *name);

/* What is unknown is null. The columns that the job's outputs add come last. */
cJSON *columns_of_row(const struct saddle_row *row, const struct more_columns *more);
cJSON *columns_of_step(const struct saddle_step *step);
cJSON *columns_of_bar(const struct error_bar *bar);

#endif
