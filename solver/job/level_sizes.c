#include "solver/job/level_sizes.h"

#include <math.h>

#include "solver/problems/system.h"

double lattice_points(double n, int dimension)
{
    return fmax((n + 1) * (n + 2) / 2 * (dimension == 3 ? (n + 3) / 3 : 1), 0);
}

/* The doubles in all rows of a class whose longest has m nodes. */
static double padded_rows(double m, int dimension)
{
    if (m > 256)
        return dimension == 2 ? m * (m + SIMD_PAD) / 2
                              : m * (m + 1) * (m + 2 + 1.5 * (SIMD_PAD - 1)) / 6;
    double total = 0;
    for (int length = 1; length <= m; length++)
        total += simd_padded(length) * (dimension == 2 ? 1 : m + 1 - length);
    return total;
}

/* The classes of fine figures by dimension, number of corners and depth; see lattice.h. */
static const int class_counts[4][5][4] = {
    [2] = {[1] = {1}, [2] = {0, 3}, [3] = {0, 1, 1}},
    [3] = {[1] = {1}, [2] = {0, 6, 1}, [3] = {0, 4, 8}, [4] = {0, 1, 4, 1}},
};

/* By dimension and number of corners. */
static const int faces_of_a_cell[4][5] = {[2] = {0, 3, 3, 1}, [3] = {0, 4, 6, 4, 1}};

/* Fine figures with so many corners inside a coarse part with so many vertices. */
static double figures_inside(int corners, int size, double n)
{
    const double triangle = (n - 1) * (n - 2) / 2, tetrahedron = triangle * (n - 3) / 3;
    const double counts[4][4] = {
        {1, n - 1, triangle, tetrahedron},
        {0, n, 3 * n * (n - 1) / 2, n * (n - 1) * (7 * n - 11) / 6},
        {0, 0, n * n, 2 * n * n * (n - 1)},
        {0, 0, 0, n * n * n},
    };
    return counts[corners - 1][size - 1];
}

static double most_neighbours(unsigned sites, int dimension)
{
    if (sites == ON_CELLS)
        return 1;
    if (sites == ON_FACETS)
        return 2 * dimension + 1;
    if (sites & ON_EDGES)
        return dimension == 2 ? 19 : 65;
    return dimension == 2 ? 7 : 15;
}

static struct field_size field_of(unsigned sites, const struct mesh *mesh, double n)
{
    const int dimension = mesh->dimension;
    struct field_size field = {.neighbours = most_neighbours(sites, dimension)};
    for (int size = 1; size <= dimension + 1; size++) {
        const struct part_total total = mesh->part_totals[size];
        double nodes = 0;
        for (int corners = 1; corners <= size; corners++)
            nodes += sites_include(sites, dimension, corners) * figures_inside(corners, size, n);
        field.nodes += nodes * total.parts;
        if (size <= dimension)
            field.interface_bytes +=
                nodes * (4 * total.parts + 16 * total.cells) + 16 * total.parts;
        field.corners += sites_include(sites, dimension, size) * faces_of_a_cell[dimension][size] *
                         pow(n, dimension) * mesh->cell_count;
        for (int depth = 0; sites_include(sites, dimension, size) && depth <= dimension; depth++) {
            const int classes = class_counts[dimension][size][depth];
            const double share = size > 1 && sites & ON_VERTICES ? (dimension == 2 ? 0.5 : 0.4) : 1;
            field.stored += classes * padded_rows(n + 1 - depth, dimension);
            field.assembled +=
                classes * share * lattice_points(n - depth, dimension) * mesh->cell_count;
        }
    }
    field.stored *= mesh->cell_count;
    return field;
}

static void count_packed(struct field_size *field)
{
    field->interface_bytes = 6 * field->corners + 8 * field->nodes;
    field->stored = field->nodes;
}

struct sizes sizes_of(const struct job *job, const struct mesh *mesh, int level)
{
    const struct element_pair pair = problem_elements(job->element);
    const struct system_size system = system_size(job, mesh->dimension);
    const double n = ldexp(1, level - mesh->base_level);
    struct sizes sizes = {
        field_of(element_sites(pair.velocity), mesh, n),
        field_of(element_sites(pair.pressure), mesh, n),
        system.velocities,
        system.pressures,
        grid_is_packed(mesh, &job->domain, (int64_t)n),
        pow(n, mesh->dimension) * mesh->cell_count,
    };
    if (sizes.packed) {
        count_packed(&sizes.velocity);
        count_packed(&sizes.pressure);
    }
    if (job->element == SADDLE_P1_Q0)
        sizes.pressure.nodes /= 2;
    return sizes;
}

double unknowns_of(struct sizes sizes)
{
    return sizes.velocities * sizes.velocity.nodes + sizes.pressures * sizes.pressure.nodes;
}

double vertex_count(const struct mesh *mesh, double n)
{
    return field_of(ON_VERTICES, mesh, n).nodes;
}
