#include "solver/job/level_memory.h"

#include <math.h>

#include "solver/mesh/bending.h"
#include "solver/problems/matrix_free.h"
#include "solver/problems/system.h"

/* The fraction of the coarse cells that are bent, and so have assembled matrices. */
static double bent_fraction(const struct job *job, const struct mesh *mesh)
{
    double bent = mesh->bending ? mesh->bending->bent_count : 0;
    for (int v = 0; job->domain.grading != 1 && mesh->dimension == 2 && v < mesh->vertex_count; v++)
        bent += mesh->reentrant[v] ? mesh->parts[v].cell_count : 0;
    return fmin(bent / mesh->cell_count, 1);
}

double entries_between(struct field_size a, struct field_size b)
{
    if (a.neighbours < b.neighbours)
        return entries_between(b, a);
    if (a.neighbours == b.neighbours)
        return a.nodes * (a.neighbours == 19 ? 11.5 : a.neighbours == 65 ? 26 : a.neighbours);
    const double on_a_cell = a.neighbours == 19 ? 6 : 3;
    return b.nodes * (b.neighbours == 1 ? on_a_cell : a.neighbours);
}

/* The columns of the matrices between two fields, and the hints for their assembly. */
static double pattern_bytes(struct sizes sizes, struct field_size to, struct field_size from)
{
    return 4 * entries_between(to, from) + to.corners * from.corners / sizes.fine_cells +
           9 * to.nodes;
}

/* A, B, its transpose, M and C or P1's A; and for each node the transfers. */
static double sparse_bytes(struct sizes sizes, int matrices)
{
    const struct field_size u = sizes.velocity, p = sizes.pressure;
    const double entries = matrices * entries_between(u, u) + 2 * entries_between(p, p) +
                           2 * sizes.velocities * sizes.pressures * entries_between(u, p);
    const double others =
        u.corners == p.corners && u.nodes == p.nodes
            ? 0
            : 2 * pattern_bytes(sizes, u, p) + pattern_bytes(sizes, p, p) + 60 * p.nodes;
    return 8 * entries + pattern_bytes(sizes, u, u) + others + 100 * u.nodes;
}

double compact_bytes(struct sizes sizes)
{
    return 12 * entries_between(sizes.velocity, sizes.velocity) + 150 * sizes.velocity.nodes;
}

bool level_is_matrix_free(const struct job *job, const struct mesh *mesh, int level)
{
    const struct sizes sizes = sizes_of(job, mesh, level);
    const struct level_extent extent = {ldexp(1, level - mesh->base_level), sizes.velocity.nodes,
                                        unknowns_of(sizes), sizes.packed};
    const bool symmetric = system_size(job, mesh->dimension).blocks > 1;
    return matrix_free_suits(job, mesh) && matrix_free_begins(&job->material, symmetric, extent);
}

double level_bytes(const struct job *job, const struct mesh *mesh, int level)
{
    const struct sizes sizes = sizes_of(job, mesh, level);
    const struct field_size u = sizes.velocity, p = sizes.pressure;
    const double blocks = sizes.velocities * sizes.pressures;
    const struct system_size system = system_size(job, mesh->dimension);
    const double more_blocks = fmax(system.blocks - 1, 0); /* than a Laplacian's one */
    const double weights_per_cell = mesh->dimension == 2 ? 35 * u.neighbours
                                    : u.neighbours == 65 ? 6200
                                                         : 15 * 16 * 9;
    const double around_a_vertex = mesh->dimension == 2 ? 7 : 15;
    const double entries = (1 + more_blocks) * u.neighbours * u.assembled +
                           more_blocks * around_a_vertex * p.assembled +
                           blocks * (u.neighbours * p.assembled + around_a_vertex * u.assembled) +
                           2 * p.neighbours * p.assembled;
    const double interfaces = u.interface_bytes + (u.stored == p.stored ? 0 : p.interface_bytes);
    if (sizes.packed &&
        level_is_matrix_free(job, mesh, level)) /* only the bent cells have entries */
        return interfaces + sparse_bytes(sizes, job->material.reaction > 0) +
               8 * more_blocks * entries_between(p, p) +
               12 * system.blocks * bent_fraction(job, mesh) * entries_between(u, u) +
               12 * u.corners + 8 * pow(mesh->dimension, 2) * sizes.fine_cells;
    if (sizes.packed)
        return interfaces + sparse_bytes(sizes, system.blocks ? 1 : system.matrices) +
               8 * more_blocks * (entries_between(u, u) + entries_between(p, p));
    const bool after_packed = level > mesh->base_level && sizes_of(job, mesh, level - 1).packed;
    const double transfers = after_packed ? 60 * u.stored : 0;
    return interfaces + transfers +
           sizeof(double) * ((1 + more_blocks / 3) * weights_per_cell * mesh->cell_count +
                             system.has_motions * 2 * (1 + mesh->dimension) * u.stored +
                             bent_fraction(job, mesh) * entries);
}

double point_bytes(const struct job *job, const struct mesh *mesh, int level)
{
    const double n = ldexp(mesh->bending ? 2 : 1, level - mesh->base_level);
    return sizeof(double) * mesh->dimension * lattice_points(n, mesh->dimension) *
           bent_fraction(job, mesh) * mesh->cell_count;
}

/* A stiffness's moments for P2 and P1, where rows end in a vector that is half empty. */
static double moment_count(const struct mesh *mesh, struct sizes sizes, int level)
{
    const double row = ldexp(1, level - mesh->base_level) / mesh->dimension;
    return ((mesh->dimension + 1) * (mesh->dimension + 2) / 2.0 + 1) * sizes.fine_cells *
           (1 + 2 / row);
}

double coefficient_bytes(const struct job *job, const struct mesh *mesh, int level)
{
    const struct sizes sizes = sizes_of(job, mesh, level);
    const struct system_size system = system_size(job, mesh->dimension);
    const bool matrix_free = level_is_matrix_free(job, mesh, level);
    const struct norms each =
        matrix_free ? system.entries_beside_stiffness : system.coefficient_entries;
    const double entries = each.u * sizes.velocity.assembled + each.p * sizes.pressure.assembled +
                           matrix_free * moment_count(mesh, sizes, level);
    return sizes.packed ? 0 : sizeof(double) * (1 - bent_fraction(job, mesh)) * entries;
}
