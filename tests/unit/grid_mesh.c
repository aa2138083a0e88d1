#include "tests/unit/grid_mesh.h"

#include "tests/unit/check.h"

enum { SPARE = 64 };

static void *take(struct arena *arena, size_t count, size_t size)
{
    void *memory = arena_take(arena, count + SPARE, size);
    assert_non_null(memory);
    return memory;
}

static void add_box(struct grid_mesh *grid, int corner, const int *steps)
{
    const int dimension = grid->mesh.dimension;
    for (int first = 0; first < dimension; first++)
        for (int turn = 1; turn < dimension; turn++) {
            int *cell = grid->cells + (size_t)grid->mesh.cell_count++ * (dimension + 1);
            cell[0] = corner;
            for (int v = 0; v < dimension; v++)
                cell[v + 1] = cell[v] + steps[(first + v * turn) % dimension];
            if (dimension == 2 ? first == 1 : turn == 2) {
                cell[0] = cell[1];
                cell[1] = corner;
            }
        }
}

/* Appends the facets in the plane x = column / n. */
static void add_side(const struct grid_mesh *grid, int n, int column, int *facets, int *count)
{
    const int dimension = grid->mesh.dimension;
    for (int c = 0; c < grid->mesh.cell_count; c++) {
        int size = 0;
        for (int v = 0; v <= dimension; v++) {
            const int vertex = grid->cells[c * (dimension + 1) + v];
            if (vertex % (n + 1) == column)
                facets[*count * dimension + size++] = vertex;
        }
        *count += size == dimension;
    }
}

static void add_boundaries(struct arena *arena, struct grid_mesh *grid, int n)
{
    struct saddle_boundary *boundaries = take(arena, 2, sizeof *boundaries);
    int *facets = take(arena, (size_t)12 * n * (grid->mesh.dimension == 3 ? n : 1), sizeof *facets);
    int count = 0;
    add_side(grid, n, 0, facets, &count);
    boundaries[0] = (struct saddle_boundary){GRID_INLET, 3, facets, count};
    add_side(grid, n, n, facets, &count);
    boundaries[1] = (struct saddle_boundary){NULL, 7, facets, count};
    grid->mesh.boundaries = boundaries;
    grid->mesh.boundary_count = 2;
}

struct grid_mesh grid_mesh(struct arena *arena, int dimension, int n)
{
    const int steps[] = {1, n + 1, (n + 1) * (n + 1)};
    const int count = steps[2] * (dimension == 3 ? n + 1 : 1);
    struct grid_mesh grid = {.mesh = {.dimension = dimension, .vertex_count = count}};
    grid.mesh.vertices = grid.vertices = take(arena, (size_t)count * 3, sizeof(double));
    grid.mesh.cells = grid.cells = take(arena, (size_t)count * 24, sizeof(int));
    for (int v = 0; v < count; v++) {
        bool starts_a_box = true;
        for (int axis = 0; axis < dimension; axis++) {
            const int index = v / steps[axis] % (n + 1);
            grid.vertices[v * dimension + axis] = (double)index / n;
            starts_a_box &= index < n;
        }
        if (starts_a_box)
            add_box(&grid, v, steps);
    }
    add_boundaries(arena, &grid, n);
    return grid;
}
