#include "library/arrays.h"

#include "solver/outputs/stress.h"

#include <string.h>

static void put_bytes(void *cursor, const void *bytes, size_t size)
{
    char **end = cursor;
    memcpy(*end, bytes, size);
    *end += size;
}

/* Appends an array of that shape, and says where its values go. */
static enum saddle_status add_array(struct arrays *arrays, struct arena *scratch,
                                    struct saddle_array shape, char **end)
{
    const size_t count = shape.rows * shape.columns;
    TRY(arena_charge(scratch, count * sizeof *shape.values));
    TRY(ALLOCATE(&arrays->arena, shape.values, count));
    arrays->items[arrays->count++] = shape;
    *end = (char *)shape.values;
    return SADDLE_OK;
}

/* With no field, the positions of the nodes. */
static enum saddle_status add_values(struct arrays *arrays, struct arena *scratch,
                                     const struct dataset *dataset, const struct field *field)
{
    const struct saddle_array shape = {
        .name = field ? field->name : "nodes",
        .location = !field || field_is_continuous(field) ? SADDLE_AT_NODES : SADDLE_AT_CELLS,
        .rows = dataset_rows(dataset, field),
        .columns = field ? field->size : dataset->layout->grid->mesh->dimension};
    char *end;
    TRY(add_array(arrays, scratch, shape, &end));
    dataset_put_values(dataset, field, shape.columns, (struct dataset_sink){put_bytes, &end});
    return SADDLE_OK;
}

static enum saddle_status add_stresses(struct arrays *arrays, struct arena *scratch,
                                       const struct fields *fields, int64_t cells)
{
    struct formula_workspace *material;
    TRY(formula_workspace_create(scratch, fields->solid->program, &material));
    for (int von_mises = 0; von_mises < 2; von_mises++) {
        const struct saddle_array shape = {von_mises ? "von_mises" : "stress", SADDLE_AT_CELLS,
                                           cells, .columns = von_mises ? 1 : STRESS_COMPONENTS};
        char *end;
        TRY(add_array(arrays, scratch, shape, &end));
        stress_put_values(fields, material, von_mises, (struct dataset_sink){put_bytes, &end});
    }
    return SADDLE_OK;
}

static enum saddle_status add_regions(struct arrays *arrays, struct arena *scratch,
                                      const struct dataset *dataset)
{
    const struct saddle_array shape = {"region", SADDLE_AT_CELLS, dataset->cell_count,
                                       .columns = 1};
    char *end;
    TRY(add_array(arrays, scratch, shape, &end));
    for (int64_t cell = 0; cell < dataset->cell_count; cell++)
        put_bytes(&end, &(double){dataset_region(dataset, cell)}, sizeof(double));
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
    enum { OTHER_ARRAYS = 5 }; /* the nodes, the cells, two of stress, and the regions */
    struct dataset dataset;
    TRY(dataset_create(scratch, fields, &dataset));
    TRY(ALLOCATE(&arrays->arena, arrays->items, OTHER_ARRAYS + dataset.field_count));
    TRY(add_values(arrays, scratch, &dataset, NULL));
    TRY(add_cells(arrays, scratch, &dataset));
    for (int f = 0; f < dataset.field_count; f++)
        TRY(add_values(arrays, scratch, &dataset, dataset.fields[f]));
    if (fields->solid)
        TRY(add_stresses(arrays, scratch, fields, dataset.cell_count));
    return dataset.regions ? add_regions(arrays, scratch, &dataset) : SADDLE_OK;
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
