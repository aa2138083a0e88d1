/* What a valid spec would run: its size, and its coarse mesh for drawing. */
#include "schema/spec.h"

#include "schema/columns.h"
#include "solver/outputs/error_bar.h"

#include <math.h>

static struct quantities quantities_of(struct arena *arena, const struct spec *spec)
{
    struct quantities quantities;
    if (quantities_list(arena, &spec->job, spec->mesh, &quantities) != SADDLE_OK)
        abort_out_of_memory();
    return quantities;
}

cJSON *spec_blank_row(const struct spec *spec)
{
    struct saddle_error error;
    struct arena arena = {.error = &error};
    const struct quantities quantities = quantities_of(&arena, spec);
    struct more_columns more = {spec->job.l2_error, .quantities = &quantities};
    if (ALLOCATE(&arena, more.bars, quantities.count) != SADDLE_OK)
        abort_out_of_memory();
    cJSON *row = columns_of_row(&(struct saddle_row){0}, &more);
    arena_release(&arena);
    return row;
}

static void add_quantity_names(cJSON *summary, const struct spec *spec)
{
    struct saddle_error error;
    struct arena arena = {.error = &error};
    const struct quantities quantities = quantities_of(&arena, spec);
    cJSON *names = quantities.count ? cJSON_AddArrayToObject(summary, "quantities") : NULL;
    for (int q = 0; q < quantities.count; q++)
        cJSON_AddItemToArray(names, cJSON_CreateString(quantities.list[q].name));
    arena_release(&arena);
}

cJSON *spec_summary(const struct spec *spec)
{
    cJSON *summary = cJSON_CreateObject();
    json_set(summary, "spec", cJSON_Duplicate(spec->filled, true));
    cJSON_AddNumberToObject(summary, "unknowns", (double)spec->unknowns);
    cJSON_AddNumberToObject(summary, "memory_mb", spec->memory_mb);
    if (spec->job.matrices)
        cJSON_AddNumberToObject(summary, "matrices_mb", ceil(spec->matrices_mb));
    add_quantity_names(summary, spec);
    json_set(summary, "warnings", cJSON_Duplicate(spec->warnings, true));
    cJSON *picture = spec_mesh_picture(spec);
    if (picture)
        json_set(summary, "mesh", picture);
    return summary;
}
