#include "solver/job/estimate.h"

#include <math.h>
#include <stdio.h>

#include "solver/job/algorithms.h"
#include "solver/job/level_memory.h"
#include "solver/lattice/layout.h"
#include "solver/mesh/periodic.h"
#include "solver/methods/steps/coarse_solver.h"
#include "solver/outputs/detail.h"
#include "solver/outputs/inf_sup.h"
#include "solver/outputs/matrices.h"
#include "solver/outputs/sample.h"
#include "solver/outputs/series.h"
#include "solver/outputs/sharpen.h"
#include "solver/problems/inner.h"
#include "solver/problems/regional.h"
#include "solver/solvers/aggregation.h"

/* The program, its libraries and stacks, and huge pages that are only partly used. */
static const double process_bytes = 12e6, suitesparse_bytes = 20e6;

/* The pieces in which the checks examine a varying permeability, on average. */
static const double examination_bytes = 6e6;

/* Fitted to CHOLMOD's and UMFPACK's peaks on finite element matrices, with the assembly. */
static double factor_bytes(double unknowns, int dimension, bool definite)
{
    if (unknowns < 500)
        return 0;
    const double per_unknown =
        dimension == 2 ? 60 * log2(unknowns) - 100 : 100 * pow(unknowns, 0.4);
    return (definite ? 1 : 3) * per_unknown * unknowns;
}

/* Each periodic direction doubles the first cuts of a dissection. These are as measured. */
static double periodic_fill(const struct mesh *mesh)
{
    static const double by_directions[2][4] = {{1, 1.1, 1.1}, {1, 1.15, 1.7, 2.7}};
    return mesh->periodic ? by_directions[mesh->dimension - 2][mesh->periodic->direction_count] : 1;
}

/* Of the whole matrix. For Taylor-Hood on tetrahedra the fill goes with the body's thickness in
 * cells, which the ratio of inner to outer nodes shows: a duct has far less of it than a cube. */
static double system_factor_bytes(const struct job *job, const struct mesh *mesh, int level)
{
    const struct sizes sizes = sizes_of(job, mesh, level);
    const double usual = factor_bytes(unknowns_of(sizes), mesh->dimension, false);
    if (mesh->dimension == 2 || job->element != SADDLE_P2_P1 || usual == 0)
        return usual;
    const double outer =
        2 * ldexp(mesh->facet_count + mesh->paired_count, 2 * (level - mesh->base_level));
    /* An outer node whose unknowns are free adds less fill than an inner one. */
    const double weight = system_size(job, mesh->dimension).coupled ? 0.9 : 0.45;
    const double free = 2 * ldexp(job->material.free_facets, 2 * (level - mesh->base_level));
    const double inner = fmax(sizes.velocity.nodes - outer + weight * free, 0);
    return 4700 * fmax(inner / outer, 0.3) * (3 * inner + sizes.pressure.nodes);
}

/* The vertices of the grid on which multigrid ends. */
static double last_vertices(const struct job *job, const struct mesh *mesh, int level)
{
    const bool early = system_size(job, mesh->dimension).ends_early;
    for (; early && level > mesh->base_level; level--) {
        const double n = ldexp(1, level - mesh->base_level);
        const double nodes = vertex_count(mesh, n);
        if (material_ends_cycles(&job->material, nodes, n))
            return nodes;
    }
    return mesh->vertex_count;
}

/* The factors that a Schur preconditioner keeps on small levels. */
static double coarse_system_bytes(const struct job *job, const struct mesh *mesh, int level)
{
    const double most = system_size(job, mesh->dimension).coarse_unknowns;
    for (; most > 0 && level >= mesh->base_level; level--)
        if (unknowns_of(sizes_of(job, mesh, level)) <= most)
            return system_factor_bytes(job, mesh, level);
    return 0;
}

/* Each node on an oblique wall has a frame on every level, and a cycle keeps its rows. */
static double frame_bytes(const struct job *job, const struct mesh *mesh, int level, bool cycles)
{
    const int sides = mesh->dimension - 1;
    const double nodes =
        ldexp(job->material.oblique_facets, 1 + sides * (level - mesh->base_level));
    if (nodes == 0)
        return 0;
    return nodes * (sides == 1 ? 400 + cycles * 500 : 220 + cycles * 1700) +
           cycles * sides * sizeof(double) * sizes_of(job, mesh, level).velocity.stored;
}

/* The factors of jump_band.h, as measured for each cut cell, and their vectors. */
static double band_bytes(const struct job *job, const struct mesh *mesh, int level)
{
    const struct sizes sizes = sizes_of(job, mesh, level);
    const double cut =
        ldexp(job->material.cut_cells, (mesh->dimension - 1) * (level - mesh->base_level));
    return job->material.banded * (cut * (mesh->dimension == 2 ? 4e4 : 7.5e4 * log2(cut + 1)) +
                                   32 * sizes.velocities * sizes.velocity.stored);
}

static double work_bytes(const struct job *job, const struct mesh *mesh, int level,
                         struct workspace_size workspace)
{
    const int lowest = problem_lowest_level(job, mesh);
    const struct sizes sizes = sizes_of(job, mesh, level), coarse = sizes_of(job, mesh, lowest);
    /* Every run has the solution, the loads, a spare pressure and the coarser solution. */
    const double coarser = 1.0 / (1 << mesh->dimension);
    /* Chebyshev steps have a diagonal, and the residual of all components, on every grid. */
    if (workspace.factor == FACTOR_COARSE_A && level_is_matrix_free(job, mesh, level))
        workspace.scalars += (2 * sizes.velocities - 1) * (1 + coarser / (1 - coarser));
    const double scalars =
        (2 + coarser + workspace.velocities) * sizes.velocities + workspace.scalars +
        (sizes.packed || sizes.velocity.nodes <= SIDE_BY_SIDE_NODES ? workspace.side_by_side_scalars
                                                                    : 0);
    const double pressures = (3 + coarser + workspace.pressures) * sizes.pressures;
    /* Below a fine mesh, algebraic grids for A and for the two-level Q take a factor's place. */
    const bool coupled = system_size(job, mesh->dimension).coupled;
    const bool algebraic =
        coarse.packed && !coupled && aggregation_pays(mesh->vertex_count, mesh->dimension);
    const bool iterates = workspace.factor == FACTOR_COARSE_SYSTEM &&
                          coarse_solver_iterates(unknowns_of(coarse), mesh->dimension);
    double factor = 0, inner = 0;
    if (workspace.factor == FACTOR_A)
        factor = factor_bytes(sizes.velocity.nodes, mesh->dimension, true);
    if (workspace.factor == FACTOR_COARSE_A || iterates) { /* whose cycles end on P1 */
        const double last = last_vertices(job, mesh, level) * (coupled ? sizes.velocities : 1);
        factor = algebraic ? 0 : factor_bytes(last, mesh->dimension, true);
        inner = algebraic * 400.0 * mesh->vertex_count +
                (iterates ? compact_bytes(coarse) + 100 * unknowns_of(coarse) : 0);
    } else if (workspace.factor == FACTOR_SYSTEM || workspace.factor == FACTOR_COARSE_SYSTEM) {
        factor = system_factor_bytes(job, mesh, workspace.factor == FACTOR_SYSTEM ? level : lowest);
    }
    inner += frame_bytes(job, mesh, level, workspace.factor == FACTOR_COARSE_A);
    factor *= periodic_fill(mesh);
    if (workspace.factor != FACTOR_SYSTEM)
        inner += coarse_system_bytes(job, mesh, level) + band_bytes(job, mesh, level);
    if (sizes.packed && !coupled && workspace.factor != FACTOR_A &&
        workspace.factor != FACTOR_SYSTEM && workspace.node_bytes == 0)
        inner += compact_bytes(sizes);
    return inner + (factor > 0 ? suitesparse_bytes : 0) + (1 + workspace.extra_factors) * factor +
           workspace.node_bytes * sizes.velocity.nodes +
           sizeof(double) * (scalars * sizes.velocity.stored + pressures * sizes.pressure.stored);
}

/* The mesh, the copy from which it was made, and what the grids and the problem keep for its parts.
 */
static double mesh_bytes(const struct mesh *mesh)
{
    return (mesh->periodic ? 1.6 : 1) * (200.0 * mesh->cell_count + 60.0 * mesh->part_count);
}

/* The entries of A, B, C and M, counting those that happen to be zero. */
static double exported_entries(const struct job *job, struct sizes sizes)
{
    const struct field_size u = sizes.velocity, p = sizes.pressure;
    const bool has_C = problem_elements(job->element).stability == PAIR_STABILIZED;
    const int blocks = system_size(job, sizes.velocities == 3 ? 3 : 2).blocks;
    return (blocks > 1 ? blocks : sizes.velocities) * entries_between(u, u) +
           sizes.velocities * sizes.pressures * entries_between(u, p) +
           (1 + has_C + job->material.compressible) * sizes.pressures * entries_between(p, p);
}

/* The solution, the unknowns' numbers, and the columns of one component. Between right angles,
 * about half of P2's entries are zero. */
static double export_bytes(const struct job *job, struct sizes sizes)
{
    const struct field_size u = sizes.velocity, p = sizes.pressure;
    const double stored = sizes.velocities * u.stored + sizes.pressures * p.stored;
    const double entries = fmax(entries_between(u, u), sizes.pressures * entries_between(u, p));
    const bool has_zeros =
        problem_elements(job->element).velocity == ELEMENT_P2 && job->domain.type != SADDLE_MESH;
    return 12 * stored + 16 * unknowns_of(sizes) + 16 * entries * (has_zeros ? 0.4 : 1);
}

/* The sample as numbers, as JSON and as a line of output, and a number for each of a VTU's points.
 */
static double sample_bytes(const struct job *job, const struct mesh *mesh, int level)
{
    const struct detail_size detail = detail_size(mesh, level);
    const int dimension = mesh->dimension;
    const int stresses = problem_has(&job->problem, SYSTEM_VISCOUS) ? 3 * (dimension - 1) : 0;
    const double numbers =
        detail.nodes * (2 * dimension + 1 + stresses) + detail.cells * (4 + detail.nodes_per_cell);
    const double triangles =
        fmin(dimension == 2 ? detail.cells : 2 * pow(detail.cells, 2.0 / 3), SAMPLE_MAX_TRIANGLES);
    const double locator = detail.level == DETAIL_RASTER ? 120.0 * mesh->cell_count : 0;
    return 2e6 + 21 * numbers + 500 * triangles + locator +
           4 * sizes_of(job, mesh, level).velocity.stored;
}

struct job_size job_estimate(const struct job *job, const struct mesh *mesh, int level)
{
    const double unknowns = unknowns_of(sizes_of(job, mesh, level));
    const struct method *method = method_find(job->algorithm.type);
    double work = work_bytes(job, mesh, level, method->workspace(job, mesh->dimension));
    if (job->output.inf_sup)
        work = fmax(work, work_bytes(job, mesh, level, inf_sup_workspace(job, mesh->dimension)));
    if (job->output.stream_function)
        work = fmax(work, work_bytes(job, mesh, level, stream_workspace(job, method)));
    if (job->output.solution)
        work = fmax(work, work_bytes(job, mesh, level, (struct workspace_size){0}) +
                              sample_bytes(job, mesh, level));
    double files = 0;
    if (job->matrices) {
        work = fmax(work, export_bytes(job, sizes_of(job, mesh, level)));
        files = matrices_bytes(exported_entries(job, sizes_of(job, mesh, level)), unknowns);
    }
    const bool varying = problem_coefficient_varies_in_cells(job);
    double bytes = process_bytes + work + mesh_bytes(mesh);
    if (varying && problem_has(&job->problem, SYSTEM_MIXED))
        bytes += examination_bytes;
    bytes += regional_bytes(job, varying);
    for (int coarser = mesh->base_level; coarser <= level; coarser++)
        bytes += level_bytes(job, mesh, coarser) + point_bytes(job, mesh, coarser) +
                 (varying ? coefficient_bytes(job, mesh, coarser) : 0);
    if (mesh->dimension == 3 && !sizes_of(job, mesh, mesh->base_level).packed &&
        !level_is_matrix_free(job, mesh, level)) /* as measured */
        bytes += fmin(0.1 * bytes, 20e6);
    /* A level goes without sharpening if that does not fit. */
    const double more =
        series_may_sharpen(job, level, unknowns)
            ? work_bytes(job, mesh, level, sharpen_workspace(job, mesh->dimension)) - work
            : 0;
    if (more > 0 && bytes + more <= job->memory_limit_mb * (1 << 20))
        bytes += more;
    return (struct job_size){(int64_t)fmin(unknowns, 0x1p62), bytes / (1 << 20), files / (1 << 20)};
}

enum saddle_status job_check_matrices(const struct job *job, const struct mesh *mesh, int level,
                                      struct saddle_error *error)
{
    int fitting = level;
    while (fitting >= mesh->base_level &&
           job_estimate(job, mesh, fitting).matrices_mb > MATRICES_MAX_MB)
        fitting--;
    if (fitting == level)
        return SADDLE_OK;
    char cure[64] = "Take a coarser mesh";
    if (fitting >= mesh->base_level)
        snprintf(cure, sizeof cure, "Set levels.last to %d or less", fitting);
    return FAIL(error, SADDLE_OUTPUT_FAILED,
                "The matrices of level %d may take up to %.0f MB, and the limit is %d MB. %s, or "
                "do without them.",
                level, ceil(job_estimate(job, mesh, level).matrices_mb), MATRICES_MAX_MB, cure);
}
