/* A solution as an ordinary unstructured mesh, for VTU files and for the library's arrays.
 * Each node is one point, and a P2 flow gets quadratic cells. Continuous fields have their
 * values at the points; the others have them at the centroids of the cells. */
#ifndef SOLVER_OUTPUTS_DATASET_H
#define SOLVER_OUTPUTS_DATASET_H

#include "solver/outputs/fields.h"

/* A cell's nodes in VTK's order, by the corners that span them: for a cell of positive
 * orientation, and for its mirror image. */
struct cell_type {
    uint8_t code; /* VTK's */
    unsigned nodes[2][MAX_LOCAL_NODES];
};

struct dataset {
    const struct layout *layout; /* of the points; a cell has `local_count` of them */
    const struct cell_type *type;
    int64_t point_count, cell_count;
    int32_t *numbers;              /* of the points, by index of storage */
    const struct field *fields[3]; /* those that the solution has */
    int field_count;
    int32_t *regions; /* per coarse cell; NULL if the mesh has none */
};

/* Takes an array a row at a time, so that a file needs no copy of it. */
struct dataset_sink {
    void (*put)(void *user, const void *bytes, size_t size);
    void *user;
};

/* Borrows the fields. */
enum saddle_status dataset_create(struct arena *arena, const struct fields *fields,
                                  struct dataset *dataset);

/* In these two, a NULL field stands for the positions of the points. A row is `columns` doubles, at
 * most 3, of which those past the field's size are 0. */
int64_t dataset_rows(const struct dataset *dataset, const struct field *field);
void dataset_put_values(const struct dataset *dataset, const struct field *field, int columns,
                        struct dataset_sink sink);

/* A row is the numbers of a cell's points, as int64_t. */
void dataset_put_cells(const struct dataset *dataset, struct dataset_sink sink);

/* The number of a cell's region, or 0. The dataset must have regions. */
int32_t dataset_region(const struct dataset *dataset, int64_t cell);

#endif
