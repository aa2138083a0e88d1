#include "schema/columns.h"

#include <math.h>
#include <string.h>

/* clang-format off */
#define ROW(name, source, style, latex) \
    {#name, source, style, offsetof(struct saddle_row, name), latex}
#define STEP(name, source, style) {#name, source, style, offsetof(struct saddle_step, name), NULL}
#define MORE(name, style, latex) \
    {#name, SOURCE_DOUBLE, style, offsetof(struct more_columns, name), latex}
#define BAR(name, style) {#name, SOURCE_DOUBLE, style, offsetof(struct error_bar, name), NULL}
/* clang-format on */

static const struct column row_columns[] = {
    ROW(level, SOURCE_INT, STYLE_GENERAL, NULL),
    ROW(h, SOURCE_DOUBLE, STYLE_GENERAL, "$h$"),
    ROW(unknowns, SOURCE_INT64, STYLE_GENERAL, NULL),
    ROW(iterations, SOURCE_INT, STYLE_GENERAL, NULL),
    ROW(residual, SOURCE_DOUBLE, STYLE_SCIENTIFIC, NULL),
    ROW(error_u, SOURCE_DOUBLE, STYLE_SCIENTIFIC, "error $u$"),
    ROW(rate_u, SOURCE_DOUBLE, STYLE_RATE, "rate"),
    ROW(error_p, SOURCE_DOUBLE, STYLE_SCIENTIFIC, "error $p$"),
    ROW(rate_p, SOURCE_DOUBLE, STYLE_RATE, "rate"),
    ROW(estimate_u, SOURCE_DOUBLE, STYLE_SCIENTIFIC, "estimate $u$"),
    ROW(estimate_p, SOURCE_DOUBLE, STYLE_SCIENTIFIC, "estimate $p$"),
    ROW(convergence_factor, SOURCE_DOUBLE, STYLE_FIXED, "factor"),
    ROW(work_units, SOURCE_DOUBLE, STYLE_RATE, "work units"),
    ROW(omega, SOURCE_DOUBLE, STYLE_FIXED, "$\\omega$"),
    ROW(inf_sup, SOURCE_DOUBLE, STYLE_FIXED, "$\\beta_h$"),
    ROW(gamma, SOURCE_DOUBLE, STYLE_FIXED, "$\\gamma$"),
    ROW(delta, SOURCE_DOUBLE, STYLE_FIXED, "$\\delta$"),
    ROW(rho, SOURCE_DOUBLE, STYLE_FIXED, "$\\rho$"),
    ROW(delta_threshold, SOURCE_DOUBLE, STYLE_FIXED, "threshold for $\\delta$"),
    {"threshold_met", SOURCE_THRESHOLD_MET, STYLE_GENERAL, 0, "met"},
    ROW(seconds, SOURCE_DOUBLE, STYLE_FIXED, NULL),
    ROW(setup_seconds, SOURCE_DOUBLE, STYLE_HIDDEN, NULL),
    ROW(load_seconds, SOURCE_DOUBLE, STYLE_HIDDEN, NULL),
    ROW(solve_seconds, SOURCE_DOUBLE, STYLE_HIDDEN, NULL),
    ROW(error_seconds, SOURCE_DOUBLE, STYLE_HIDDEN, NULL),
    ROW(stop, SOURCE_TEXT, STYLE_GENERAL, NULL),
    {0},
};

static const struct column step_columns[] = {
    STEP(level, SOURCE_INT, STYLE_GENERAL),
    STEP(iteration, SOURCE_INT, STYLE_GENERAL),
    STEP(residual, SOURCE_DOUBLE, STYLE_SCIENTIFIC),
    STEP(threshold, SOURCE_DOUBLE, STYLE_SCIENTIFIC),
    STEP(error_u, SOURCE_DOUBLE, STYLE_SCIENTIFIC),
    STEP(error_p, SOURCE_DOUBLE, STYLE_SCIENTIFIC),
    {0},
};

static const struct column l2_columns[] = {
    MORE(error_u_l2, STYLE_SCIENTIFIC, "$L^2$ error $u$"),
    MORE(rate_u_l2, STYLE_RATE, "rate"),
    {0},
};

static const struct column bar_columns[] = {
    BAR(value, STYLE_PRECISE),
    BAR(extrapolated, STYLE_PRECISE),
    BAR(estimate, STYLE_SCIENTIFIC),
    BAR(order, STYLE_RATE),
    {0},
};

static const struct column *find_in(const struct column *column, const char *name)
{
    for (; column->name; column++)
        if (strcmp(column->name, name) == 0)
            return column;
    return NULL;
}

const struct column *column_find(const char *name)
{
    const struct column *const lists[] = {row_columns, l2_columns, step_columns, bar_columns};
    const struct column *column = NULL;
    for (int i = 0; i < COUNT_OF(lists) && !column; i++)
        column = find_in(lists[i], name);
    return column;
}

bool column_is_fixed(const char *name)
{
    return column_find(name) || strcmp(name, "doubts") == 0 || strcmp(name, "job") == 0 ||
           strcmp(name, "status") == 0;
}

static cJSON *threshold_met(const struct saddle_row *row)
{
    if (isnan(row->delta) || isnan(row->delta_threshold))
        return cJSON_CreateNull();
    return cJSON_CreateBool(row->delta < row->delta_threshold);
}

static cJSON *cell_of(const struct column *column, const void *record)
{
    const void *value = (const char *)record + column->offset;
    switch (column->source) {
    case SOURCE_INT:
        return cJSON_CreateNumber(*(const int *)value);
    case SOURCE_INT64:
        return cJSON_CreateNumber((double)*(const int64_t *)value);
    case SOURCE_DOUBLE:
        return json_number_or_null(*(const double *)value);
    case SOURCE_TEXT:
        return json_string_or_null(*(const char *const *)value);
    default:
        return threshold_met(record);
    }
}

static cJSON *add_cells(cJSON *cells, const struct column *column, const void *record)
{
    for (; column->name; column++)
        cJSON_AddItemToObjectCS(cells, column->name, cell_of(column, record));
    return cells;
}

cJSON *columns_of_row(const struct saddle_row *row, const struct more_columns *more)
{
    cJSON *cells = add_cells(cJSON_CreateObject(), row_columns, row);
    cJSON_AddStringToObject(cells, "doubts", ""); /* the job's, once it has ended */
    if (more->has_l2_error)
        add_cells(cells, l2_columns, more);
    for (int q = 0; q < more->quantities->count; q++)
        cJSON_AddItemToObject(cells, more->quantities->list[q].name,
                              json_number_or_null(more->bars[q].value));
    return cells;
}

cJSON *columns_of_step(const struct saddle_step *step)
{
    return add_cells(cJSON_CreateObject(), step_columns, step);
}

cJSON *columns_of_bar(const struct error_bar *bar)
{
    cJSON *cells = add_cells(cJSON_CreateObject(), bar_columns, bar);
    if (error_bar_note(bar))
        cJSON_AddStringToObject(cells, "note", error_bar_note(bar));
    return cells;
}
