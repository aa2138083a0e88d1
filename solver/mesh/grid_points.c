/* Where the lattice points of a grid are.
 *
 * On a mesh with curves a bent cell also stores the midpoints of its fine edges, which make each
 * fine cell quadratic. Its children are cut out of that shape, and then their points on the
 * boundary move onto the curve, by O(h^3). So the cells are regular in the sense of P. G. Ciarlet
 * and P.-A. Raviart (1972), isoparametric P2 keeps its order, and the levels are nested but for
 * those moves.
 */
#include "solver/mesh/grid_points.h"

#include <string.h>

#include "solver/mesh/bending.h"

/* Stored points along a fine edge. */
static int density(const struct grid *grid)
{
    return grid->mesh->bending ? 2 : 1;
}

static inline size_t points_within(size_t side, int dimension)
{
    return (side + 1) * (side + 2) * (dimension == 3 ? side + 3 : 3) / 6;
}

/* p counts stored points. */
static inline double *stored_point(const struct grid *grid, int cell, struct point p)
{
    const size_t side = (size_t)density(grid) * (size_t)grid->n, layer = side - (size_t)p.k;
    const size_t below = points_within(side, 3) - points_within(layer, 3);
    const size_t index = below + (size_t)p.j * (2 * layer + 3 - (size_t)p.j) / 2 + (size_t)p.i;
    return grid->bent[cell] + index * (size_t)grid->mesh->dimension;
}

static inline struct vec3 load(const struct grid *grid, int cell, struct point p)
{
    const double *x = stored_point(grid, cell, p);
    return (struct vec3){{x[0], x[1], grid->mesh->dimension == 3 ? x[2] : 0}};
}

static void store(const struct grid *grid, int cell, struct point p, struct vec3 position)
{
    double *x = stored_point(grid, cell, p);
    for (int axis = 0; axis < grid->mesh->dimension; axis++)
        x[axis] = position.x[axis];
}

void grid_position(const struct grid *grid, int cell, struct point p, double position[3])
{
    if (grid->bent[cell]) {
        vec3_store(load(grid, cell, density(grid) == 2 ? point_add(p, p) : p), position);
        return;
    }
    /* A weighted sum, unlike origin + steps, keeps a point of a side such as y = 0 on it. */
    const double step = 1.0 / grid->n;
    position[0] = position[1] = position[2] = 0;
    for (int v = 0; v <= grid->mesh->dimension; v++) {
        const double weight = point_coordinate(p, v, grid->n) * step;
        for (int axis = 0; axis < 3; axis++)
            position[axis] += weight * grid->mesh->vertices[grid->mesh->cells[cell][v]][axis];
    }
}

void grid_corners(const struct grid *grid, int cell, struct fine_cell fine, double corners[4][3])
{
    for (int c = 0; c <= grid->mesh->dimension; c++)
        grid_position(grid, cell, point_add(fine.anchor, grid->shapes[fine.shape].corners[c]),
                      corners[c]);
}

bool grid_is_curved(const struct grid *grid, int cell)
{
    return grid->isoparametric && mesh_cell_is_bent(grid->mesh, cell);
}

void grid_midpoint(const struct grid *grid, int cell, struct point a, struct point b,
                   double position[3])
{
    vec3_store(load(grid, cell, point_add(a, b)), position);
}

void grid_shifts(const struct grid *grid, int cell, struct fine_cell fine, struct shifts *shifts)
{
    struct point corners[4];
    struct vec3 ends[4];
    for (int b = 0; b <= grid->mesh->dimension; b++) {
        corners[b] = point_add(fine.anchor, grid->shapes[fine.shape].corners[b]);
        ends[b] = load(grid, cell, point_add(corners[b], corners[b]));
        for (int a = 0; a < b; a++)
            shifts->of[shift_index(a, b)] =
                vec3_add(load(grid, cell, point_add(corners[a], corners[b])), -0.5,
                         vec3_add(ends[a], 1, ends[b]));
    }
}

static struct point cell_corner(int v, int n)
{
    return (struct point){v == 1 ? n : 0, v == 2 ? n : 0, v == 3 ? n : 0};
}

static bool cell_bends(const struct grid *grid, int cell)
{
    for (int v = 0; v < 3 && grid->grading != 1 && grid->n > 1; v++)
        if (grid_is_graded_at(grid, cell, cell_corner(v, grid->n)))
            return true;
    return mesh_cell_is_bent(grid->mesh, cell);
}

static void place_coarse_cell(const struct grid *grid, int cell)
{
    const struct mesh *mesh = grid->mesh;
    for (int b = 0; b <= mesh->dimension; b++)
        for (int a = 0; a <= b; a++) {
            struct vec3 point = vec3_scaled(0.5, vec3_of(mesh->vertices[mesh->cells[cell][a]]));
            point = vec3_add(point, 0.5, vec3_of(mesh->vertices[mesh->cells[cell][b]]));
            if (a < b)
                point = vec3_add(point, 1, mesh->bending->shifts[mesh_edge(mesh, cell, a, b)]);
            store(grid, cell, point_add(cell_corner(a, 1), cell_corner(b, 1)), point);
        }
}

/* With grading alone, a point is a coarse one, or else it cuts the coarse edge from a to b. */
static void cut_edges(const struct grid *coarse, const struct grid *fine, int cell)
{
    for (struct point p = {0}; p.j <= fine->n; p.j++)
        for (p.i = 0; p.i + p.j <= fine->n; p.i++) {
            const struct point a = {p.i / 2, (p.j + (p.i & 1)) / 2, 0}, b = point_subtract(p, a);
            struct vec3 from, to;
            grid_position(coarse, cell, a, from.x);
            grid_position(coarse, cell, b, to.x);
            const double cut = grid_cut(coarse, cell, a, b);
            store(fine, cell, p, vec3_add(vec3_scaled(1 - cut, from), cut, to));
        }
}

/* A fine cell. */
struct element {
    int dimension;
    struct point corners[4];
    double positions[4][3];
    struct shifts shifts;
};

static struct element element_at(const struct grid *grid, int cell, struct fine_cell fine,
                                 bool with_shifts)
{
    struct element element = {.dimension = grid->mesh->dimension};
    for (int c = 0; c <= element.dimension; c++) {
        element.corners[c] = point_add(fine.anchor, grid->shapes[fine.shape].corners[c]);
        grid_position(grid, cell, element.corners[c], element.positions[c]);
    }
    if (with_shifts)
        grid_shifts(grid, cell, fine, &element.shifts);
    return element;
}

static struct vec3 element_point(const struct element *element, const double lambda[4])
{
    struct vec3 point = shifts_offset(&element->shifts, element->dimension, lambda);
    for (int c = 0; c <= element->dimension; c++)
        point = vec3_add(point, lambda[c], vec3_of(element->positions[c]));
    return point;
}

/* A point that the children of a fine cell store. */
struct child_point {
    struct point at;
    double lambda[4]; /* in the parent */
};

enum { MAX_CHILD_POINTS = 35 };

/* The children's corners cut the parent's edges. Each point that they store is halfway between two
 * of those, on the edges ac and bd with a <= b <= c <= d. Returns the number of points. */
static int list_child_points(const struct grid *coarse, int cell, const struct element *parent,
                             struct child_point points[MAX_CHILD_POINTS])
{
    const int size = parent->dimension + 1;
    const struct point *corners = parent->corners;
    double cuts[4][4];
    int count = 0;
    for (int a = 0; a < size; a++)
        for (int c = a; c < size; c++)
            cuts[a][c] =
                coarse->grading == 1 ? 0.5 : grid_cut(coarse, cell, corners[a], corners[c]);
    for (int a = 0; a < size; a++)
        for (int b = a; b < size; b++)
            for (int c = b; c < size; c++)
                for (int d = c; d < size; d++) {
                    struct child_point *point = &points[count++];
                    *point =
                        (struct child_point){.at = point_add(point_add(corners[a], corners[b]),
                                                             point_add(corners[c], corners[d]))};
                    point->lambda[a] += (1 - cuts[a][c]) / 2;
                    point->lambda[c] += cuts[a][c] / 2;
                    point->lambda[b] += (1 - cuts[b][d]) / 2;
                    point->lambda[d] += cuts[b][d] / 2;
                }
    return count;
}

static void cut_elements(const struct grid *coarse, const struct grid *fine, int cell)
{
    struct fine_cell at = {0};
    do {
        const struct element parent =
            element_at(coarse, cell, at, mesh_cell_is_bent(fine->mesh, cell));
        struct child_point points[MAX_CHILD_POINTS];
        for (int p = list_child_points(coarse, cell, &parent, points) - 1; p >= 0; p--)
            store(fine, cell, points[p].at, element_point(&parent, points[p].lambda));
    } while (grid_next_fine_cell(coarse, &at));
}

static unsigned stored_support(const struct grid *grid, struct point p)
{
    return figure_support(&(struct figure){.size = 1}, 2 * grid->n, p);
}

/* Gives a point the height above its guide that the parent's nodes interpolate. */
static void guide_point(const struct grid *coarse, const struct grid *fine, int cell,
                        const struct element *parent, const struct child_point *child)
{
    const struct mesh *mesh = fine->mesh;
    const struct curve *guide =
        mesh->bending->guides[mesh_apart(mesh)->cell_parts[cell][stored_support(fine, child->at)]];
    if (!guide)
        return;
    struct locus beside = *guide->surfaces[0];
    struct curve curve = *guide;
    curve.surfaces[0] = &beside;
    for (int b = 0; b <= parent->dimension; b++)
        for (int a = 0; a <= b; a++) {
            const double weight =
                child->lambda[a] * (a == b ? 2 * child->lambda[a] - 1 : 4 * child->lambda[b]);
            const struct vec3 node =
                load(coarse, cell, point_add(parent->corners[a], parent->corners[b]));
            if (weight != 0)
                beside.height += weight * locus_height(guide->surfaces[0], node.x);
        }
    struct vec3 point = element_point(parent, child->lambda);
    if (curve_project(&curve, point.x))
        store(fine, cell, child->at, point);
}

static void guide_cell(const struct grid *coarse, const struct grid *fine, int cell)
{
    struct fine_cell at = {0};
    do {
        const struct element parent = element_at(coarse, cell, at, true);
        struct child_point points[MAX_CHILD_POINTS];
        for (int p = list_child_points(coarse, cell, &parent, points) - 1; p >= 0; p--)
            guide_point(coarse, fine, cell, &parent, &points[p]);
    } while (grid_next_fine_cell(coarse, &at));
}

struct placement {
    const struct grid *coarse;
    struct grid *grid;
    struct outcome {
        int cell;
        double gain; /* of area or volume */
        bool turned_over;
        double place[3];
    } * outcomes; /* for the bent cells */
};

static void place_cell(const void *context, int task)
{
    const struct placement *job = context;
    const int cell = job->outcomes[task].cell;
    if (!job->coarse)
        place_coarse_cell(job->grid, cell);
    else
        (density(job->grid) == 1 ? cut_edges : cut_elements)(job->coarse, job->grid, cell);
}

static enum saddle_status project_point(const struct grid *grid, int cell, struct point p,
                                        struct saddle_error *error)
{
    const struct curve *curve = mesh_curve(grid->mesh, cell, stored_support(grid, p));
    if (!curve || curve_is_quadratic(curve))
        return SADDLE_OK;
    struct vec3 point = load(grid, cell, p);
    if (!curve_project(curve, point.x))
        return FAIL(error, SADDLE_INVALID_INPUT,
                    "On level %d the curve has no point near %s. A level set must be smooth there, "
                    "with a gradient that is not zero, and the coarse mesh must show its shape.",
                    grid->level, mesh_point_text(grid->mesh, point.x).chars);
    store(grid, cell, p, point);
    return SADDLE_OK;
}

static enum saddle_status project_cell(const struct grid *grid, int cell,
                                       struct saddle_error *error)
{
    const bool solid = grid->mesh->dimension == 3;
    const int side = 2 * grid->n;
    for (int k = 0; k <= (solid ? side : 0); k++)
        for (int j = 0; j + k <= side; j++) {
            const int last = side - j - k;
            const bool on_side = j == 0 || (solid && k == 0) || last == 0;
            for (int i = 0; i <= last; i += on_side ? 1 : last)
                TRY(project_point(grid, cell, (struct point){i, j, k}, error));
        }
    return SADDLE_OK;
}

static double determinant_at(const struct element *element, const double *lambda)
{
    double edges[4][3] = {{0}};
    for (int c = 1; c <= element->dimension; c++)
        vec3_store(vec3_between(element->positions[0], element->positions[c]), edges[c]);
    if (lambda)
        shifts_turn(&element->shifts, element->dimension, lambda, edges);
    return edges_determinant(edges, element->dimension);
}

/* Times `sign`, or NaN if it is not positive. The rule at the middles of the facets, and in 3D at
 * the corners, is exact. A corner alone may be flat. */
static double mean_determinant(const struct element *element, bool curved, double sign)
{
    const int dimension = element->dimension;
    if (!curved) {
        const double straight = sign * determinant_at(element, NULL);
        return straight > 0 ? straight : NAN;
    }
    double mean = 0;
    for (int c = 0; c <= dimension; c++) {
        double middle[4], corner[4];
        for (int v = 0; v < 4; v++) {
            middle[v] = v == c ? 0 : 1.0 / dimension;
            corner[v] = v == c;
        }
        const double value = sign * determinant_at(element, middle);
        if (!(value > 0))
            return NAN;
        mean +=
            dimension == 2 ? value / 3 : (9 * value + sign * determinant_at(element, corner)) / 40;
    }
    return mean;
}

static void measure_cell(const void *context, int task)
{
    const struct placement *job = context;
    const struct grid *grid = job->grid;
    const struct mesh *mesh = grid->mesh;
    struct outcome *outcome = &job->outcomes[task];
    const int dimension = mesh->dimension, *vertices = mesh->cells[outcome->cell];
    const bool curved = grid_is_curved(grid, outcome->cell);
    const double straight =
        facet_determinant(mesh->vertices, vertices, vertices[dimension], dimension);
    double signs[MAX_SHAPES] = {0}, sum = 0, row = 0;
    for (int s = 0; s < grid->shape_count; s++) {
        double steps[4][3];
        for (int c = 1; c <= dimension; c++) {
            const struct point step =
                point_subtract(grid->shapes[s].corners[c], grid->shapes[s].corners[0]);
            vec3_store((struct vec3){{step.i, step.j, step.k}}, steps[c]);
        }
        signs[s] = copysign(1, straight) * edges_determinant(steps, dimension);
    }
    struct fine_cell fine = {0};
    do {
        const struct element element = element_at(grid, outcome->cell, fine, curved);
        if (fine.anchor.i == 0) { /* sums of rows lose fewer digits */
            sum += row;
            row = 0;
        }
        row += mean_determinant(&element, curved, signs[fine.shape]);
        outcome->turned_over = isnan(row);
        memcpy(outcome->place, element.positions[0], sizeof outcome->place);
    } while (!outcome->turned_over && grid_next_fine_cell(grid, &fine));
    outcome->gain = (sum + row - fabs(straight)) / (dimension == 2 ? 2 : 6);
}

static enum saddle_status place_points(struct arena *arena, struct arena *scratch,
                                       struct placement job)
{
    struct grid *grid = job.grid;
    const struct mesh *mesh = grid->mesh;
    const size_t size = points_within((size_t)density(grid) * (size_t)grid->n, mesh->dimension) *
                        (size_t)mesh->dimension;
    int count = 0;
    for (int cell = 0; cell < mesh->cell_count; cell++)
        count += cell_bends(grid, cell);
    if (count == 0)
        return SADDLE_OK;
    double *points;
    TRY(ALLOCATE(arena, points, size * (size_t)count));
    TRY(ALLOCATE(scratch, job.outcomes, count));
    for (int cell = 0, task = 0; cell < mesh->cell_count; cell++)
        if (cell_bends(grid, cell)) {
            grid->bent[cell] = points + size * (size_t)task;
            job.outcomes[task++].cell = cell;
        }
    parallel_for(count, grid->sharing, place_cell, &job);
    for (int task = 0; job.coarse && mesh->bending && task < count; task++) {
        const int cell = job.outcomes[task].cell;
        if (grid->n <= mesh->bending->guided_cuts && mesh_cell_is_bent(mesh, cell))
            guide_cell(job.coarse, grid, cell);
        TRY(project_cell(grid, cell, arena->error));
    }
    parallel_for(count, grid->sharing, measure_cell, &job);
    for (const struct outcome *outcome = job.outcomes; outcome < job.outcomes + count; outcome++) {
        if (outcome->turned_over)
            return FAIL(arena->error, SADDLE_INVALID_INPUT,
                        "On level %d a cell near %s is flat or turned over. Use a finer mesh along "
                        "a curve there%s.",
                        grid->level, mesh_point_text(mesh, outcome->place).chars,
                        grid->grading == 1 ? "" : ", or a grading nearer to 1");
        grid->measure += outcome->gain;
    }
    return SADDLE_OK;
}

enum saddle_status grid_place_points(struct arena *arena, const struct grid *coarse,
                                     struct grid *grid)
{
    grid->measure = grid->mesh->measure;
    TRY(ALLOCATE(arena, grid->bent, grid->mesh->cell_count));
    struct arena scratch = arena_sibling(arena);
    const enum saddle_status status =
        place_points(arena, &scratch, (struct placement){coarse, grid, NULL});
    arena_release(&scratch);
    return status;
}
