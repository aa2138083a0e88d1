#include "library/arrays.h"

#include "solver/outputs/dataset.h"

#include <string.h>

static void put_bytes(void *cursor, const void *bytes, size_t size)
{
    char **end = cursor;
    memcpy(*end, bytes, size);
    *end += size;
}

/* With no field, the positions of the nodes. */
static enum saddle_status add_values(struct arrays *arrays, struct arena *scratch,
                                     const struct dataset *dataset, const struct field *field)
{
    struct saddle_array *array = &arrays->items[arrays->count++];
    *array = (struct saddle_array){
        .name = field ? field->name : "nodes",
        .location = !field || field_is_continuous(field) ? SADDLE_AT_NODES : SADDLE_AT_CELLS,
        .rows = dataset_rows(dataset, field),
        .columns = field ? field->size : dataset->layout->grid->mesh->dimension};
    const size_t count = array->rows * array->columns;
    TRY(arena_charge(scratch, count * sizeof *array->values));
    TRY(ALLOCATE(&arrays->arena, array->values, count));
    char *end = (char *)array->values;
    dataset_put_values(dataset, field, array->columns, (struct dataset_sink){put_bytes, &end});
    return SADDLE_OK;
}

static enum saddle_status add_cells(struct arrays *arrays, struct arena *scratch,
                                    const struct dataset *dataset)
{
    struct saddle_array *array = &arrays->items[arrays->count++];
    *array = (struct saddle_array){.name = "cells",
                                   .location = SADDLE_AT_CELLS,
                                   .rows = dataset->cell_count,
                                   .columns = dataset->layout->local_count};
    const size_t count = array->rows * array->columns;
    TRY(arena_charge(scratch, count * sizeof *array->indices));
    TRY(ALLOCATE(&arrays->arena, array->indices, count));
    char *end = (char *)array->indices;
    dataset_put_cells(dataset, (struct dataset_sink){put_bytes, &end});
    return SADDLE_OK;
}

static enum saddle_status add_all(struct arrays *arrays, struct arena *scratch,
                                  const struct fields *fields)
{
    struct dataset dataset;
    TRY(dataset_create(scratch, fields, &dataset));
    TRY(ALLOCATE(&arrays->arena, arrays->items, 2 + dataset.field_count));
    TRY(add_values(arrays, scratch, &dataset, NULL));
    TRY(add_cells(arrays, scratch, &dataset));
    for (int f = 0; f < dataset.field_count; f++)
        TRY(add_values(arrays, scratch, &dataset, dataset.fields[f]));
    return SADDLE_OK;
}

enum saddle_status arrays_fill(struct arrays *arrays, struct arena *scratch,
                               const struct fields *fields)
{
    arrays->arena.error = scratch->error;
    const enum saddle_status status = add_all(arrays, scratch, fields);
    if (status != SADDLE_OK)
        arrays_release(arrays);
    return status;
}

void arrays_release(struct arrays *arrays)
{
    arena_release(&arrays->arena);
    *arrays = (struct arrays){0};
}

enum saddle_location saddle_array_location(const struct saddle_array *array)
{
    return array ? array->location : 0;
}

int64_t saddle_array_rows(const struct saddle_array *array)
{
    return array ? array->rows : 0;
}

int saddle_array_columns(const struct saddle_array *array)
{
    return array ? array->columns : 0;
}

const double *saddle_array_values(const struct saddle_array *array)
{
    return array ? array->values : NULL;
}

const int64_t *saddle_array_indices(const struct saddle_array *array)
{
    return array ? array->indices : NULL;
}
