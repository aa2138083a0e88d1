#include "solver/fem/boundary_load.h"

#include <math.h>

#include "solver/fem/sides.h"
#include "solver/mesh/bending.h"

enum { CORNER_DEPTH = 60 }; /* halvings towards a singular vertex */

struct integration {
    const struct boundary_load *load;
    enum element element;
    struct vector y;
    struct formula_workspace *workspace;
    struct rule rule;
    const struct curve *curve;  /* of the coarse facet at hand */
    double singularities[2][3]; /* among the ends of the coarse facet at hand */
    int singularity_count;
};

/* Part of a side: the barycentric coordinates of its corners, in the fine cell. */
struct piece {
    double corners[3][4];
    int depth;
};

enum saddle_status boundary_load_append(struct arena *arena, const struct formula_graph *graph,
                                        struct boundary_load load, struct boundary_load **list)
{
    if (load.facet_count == 0 || (!load.always && formula_is_zero(graph, load.value) &&
                                  formula_is_zero(graph, load.pressure)))
        return SADDLE_OK;
    TRY(formula_compile(arena, graph, (formula[]){load.value, load.pressure}, 2, &load.program));
    load.next = *list;
    TRY(ALLOCATE(arena, *list, 1));
    **list = load;
    return SADDLE_OK;
}

/* A weighted sum keeps a point of a side such as y = 0 on it, and off a corner close by. */
static void locate(const struct side *side, const double barycentric[4], double position[3])
{
    const struct simplex *simplex = &side->simplex;
    const struct vec3 bulge = shifts_offset(&simplex->shifts, simplex->dimension, barycentric);
    for (int axis = 0; axis < 3; axis++) {
        position[axis] = bulge.x[axis];
        for (int c = 0; c <= side->simplex.dimension; c++)
            position[axis] += barycentric[c] * side->corners[c][axis];
    }
}

static void add_piece(const struct integration *job, const struct side *side,
                      const struct piece *piece)
{
    const struct simplex *simplex = &side->simplex;
    const struct layout *layout = job->y.layout;
    struct rule rule = {.count = job->rule.count};
    double points[MAX_RULE_POINTS][3];
    for (int q = 0; q < rule.count; q++) {
        for (int c = 0; c < simplex->dimension; c++)
            for (int v = 0; v < 4; v++)
                rule.points[q][v] += job->rule.points[q][c] * piece->corners[c][v];
        locate(side, rule.points[q], points[q]);
    }
    const double *const *values =
        formula_run_points(job->workspace, (const double(*)[3])points, rule.count);
    double density[MAX_RULE_POINTS], normal[3];
    for (int q = 0; q < rule.count; q++) {
        /* A traction is written for the curve, and cancels a pressure only along its normal. */
        const struct side_frame frame = side_frame(side, rule.points[q]);
        curve_normal(job->curve, points[q], frame.normal, normal);
        const int component = job->load->component; /* div-curl has one more than there are axes */
        density[q] =
            values[0][q] +
            (component < 3 ? values[1][q] * normal[(component + job->load->across) % 3] : 0);
        density[q] *= frame.measure / side->measure;
    }
    struct basis basis;
    element_tabulate(job->element, layout, simplex, &rule, &basis);

    const double measure =
        ldexp(side->measure, -piece->depth) * (job->load->by_measure ? side->measure : 1);
    for (int l = 0; l < layout->local_count; l++) {
        if (layout->locals[simplex->shape][l].corners >> side->opposite & 1)
            continue;
        double sum = 0;
        for (int q = 0; q < rule.count; q++) {
            const bool vector = element_is_vector(job->element);
            double trace = vector ? 0 : basis.at[SLOT_VALUE][q][l];
            for (int axis = 0; vector && axis < simplex->dimension; axis++)
                trace += basis.at[SLOT_DX + axis][q][l] * side->normal[axis];
            sum += job->rule.weights[q] * density[q] * trace;
        }
        const struct node node =
            layout_local(layout, simplex->cell, simplex->shape, simplex->anchor, l);
        vector_values(job->y, job->load->component)[layout_index(layout, node)] += measure * sum;
    }
}

/* Whether a piece of an edge is longer than its distance from a singular vertex. */
static bool needs_halving(const struct integration *job, const struct side *side,
                          const struct piece *piece)
{
    const double length = ldexp(side->measure, -piece->depth);
    for (int s = 0; s < job->singularity_count && piece->depth < CORNER_DEPTH; s++)
        for (int end = 0; end < 2; end++) {
            const double *vertex = job->singularities[s];
            double at[3];
            locate(side, piece->corners[end], at);
            /* Below this length, round-off could put a point on the vertex itself. */
            if (length > 1e-12 * hypot(vertex[0], vertex[1]) &&
                hypot(at[0] - vertex[0], at[1] - vertex[1]) < 0.9 * length)
                return true;
        }
    return false;
}

static void add_layers(const struct integration *job, const struct side *side,
                       const struct piece *piece)
{
    if (!needs_halving(job, side, piece)) {
        add_piece(job, side, piece);
        return;
    }
    for (int end = 0; end < 2; end++) {
        struct piece half = *piece;
        half.depth++;
        for (int v = 0; v < 3; v++)
            half.corners[end][v] = (piece->corners[0][v] + piece->corners[1][v]) / 2;
        add_layers(job, side, &half);
    }
}

static void add_side(void *job, const struct side *side)
{
    struct piece whole = {0};
    for (int c = 0; c < side->simplex.dimension; c++)
        whole.corners[c][c + (c >= side->opposite)] = 1;
    add_layers(job, side, &whole);
}

static void find_singularities(struct integration *job, struct mesh_facet facet,
                               const bool *singular)
{
    const struct mesh *mesh = job->y.layout->grid->mesh;
    job->singularity_count = 0;
    for (int end = 1; mesh->dimension == 2 && end <= 2; end++) {
        const int vertex = mesh->cells[facet.cell][(facet.opposite + end) % 3];
        const double *const *values =
            formula_run_points(job->workspace, (const double(*)[3])mesh->vertices + vertex, 1);
        if (!singular[vertex] && isfinite(values[0][0]))
            continue;
        for (int axis = 0; axis < 3; axis++)
            job->singularities[job->singularity_count][axis] = mesh->vertices[vertex][axis];
        job->singularity_count++;
    }
}

void boundary_load_rule(int dimension, struct rule *rule)
{
    rule_create(dimension - 1, dimension == 2 ? BEST_DEGREE : 4, rule);
}

enum saddle_status boundary_loads_add(const struct arena *arena, const struct boundary_load *list,
                                      enum element element, const bool *singular, struct vector y)
{
    const struct mesh *mesh = y.layout->grid->mesh;
    struct integration job = {.element = element, .y = y};
    boundary_load_rule(mesh->dimension, &job.rule);
    enum saddle_status status = SADDLE_OK;
    for (job.load = list; job.load && status == SADDLE_OK; job.load = job.load->next) {
        struct arena scratch = arena_sibling(arena);
        status = formula_workspace_create(&scratch, job.load->program, &job.workspace);
        for (int f = 0; status == SADDLE_OK && f < job.load->facet_count; f++) {
            const struct mesh_facet facet =
                mesh->facets[job.load->facets ? job.load->facets[f] : f];
            job.curve = mesh_curve(mesh, facet.cell, mesh_facet_support(mesh, facet.opposite));
            formula_enter_cell(job.workspace, facet.cell);
            find_singularities(&job, facet, singular);
            sides_walk(y.layout->grid, facet, add_side, &job);
        }
        arena_release(&scratch);
    }
    return status;
}
