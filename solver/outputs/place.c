#include "solver/outputs/place.h"

#include <math.h>
#include <string.h>

#include "solver/mesh/bending.h"
#include "solver/mesh/snap.h"

/* A point this far outside, in coarse cells, counts as on the boundary. */
static const double slack = 2e-9;

enum { MOST_STEPS = 16 };

static double least_coordinate(const struct place *place)
{
    double least = place->barycentric[0];
    for (int c = 1; c <= place->simplex.dimension; c++)
        least = fmin(least, place->barycentric[c]);
    return least;
}

static bool holds_anchor(const struct grid *grid, int shape, struct point anchor)
{
    return anchor.i >= 0 && anchor.j >= 0 && anchor.k >= 0 &&
           anchor.i < figure_row_length(&grid->shapes[shape], grid->n, anchor.j, anchor.k);
}

/* In the coordinates (i + j + k, j + k, k) the lattice is made of unit cubes, and each shape is a
 * walk along the three axes in some order. The point lies in the walk that takes the axes in the
 * order of its own fractions. */
void place_in_cell(const struct grid *grid, int cell, const double barycentric[4],
                   struct place *place)
{
    const int dimension = grid->mesh->dimension;
    double fractions[3] = {0}, sum = 0, best = -INFINITY;
    int cube[3] = {0};
    for (int axis = dimension - 1; axis >= 0; axis--) {
        sum = fmin(sum + fmax(barycentric[axis + 1], 0) * grid->n, grid->n);
        cube[axis] = (int)fmin(sum, grid->n - 1);
        fractions[axis] = sum - cube[axis];
    }
    const struct point start = {cube[0] - cube[1], cube[1] - cube[2], cube[2]};
    *place = (struct place){0};
    for (int s = 0; s < grid->shape_count; s++) {
        const struct point *corners = grid->shapes[s].corners;
        struct place trial = {
            {.shape = s, .anchor = point_subtract(start, corners[0]), .dimension = dimension}, {1}};
        for (int c = 1; c <= dimension; c++) {
            const struct point step = point_subtract(corners[c], corners[c - 1]);
            trial.barycentric[c] = fractions[step.k > 0 ? 2 : step.j > 0];
            trial.barycentric[c - 1] -= trial.barycentric[c];
        }
        if (holds_anchor(grid, s, trial.simplex.anchor) && least_coordinate(&trial) > best) {
            best = least_coordinate(&trial);
            *place = trial;
        }
    }
    simplex_at(grid, cell, place->simplex.shape, place->simplex.anchor, &place->simplex);
}

static void set_coordinates(struct place *place, const double point[3])
{
    simplex_coordinates(&place->simplex, point, place->barycentric);
}

/* How far the point lies beyond the fine cell's sides; negative inside. */
static double distance_outside(const struct place *place)
{
    double distance = -INFINITY;
    for (int c = 0; c <= place->simplex.dimension; c++) {
        const double *gradient = place->simplex.gradients[c];
        distance = fmax(distance, -place->barycentric[c] /
                                      hypot(hypot(gradient[0], gradient[1]), gradient[2]));
    }
    return distance;
}

bool place_from(const struct grid *grid, const struct simplex *from, const double lambda[4],
                struct place *place)
{
    double barycentric[4] = {0};
    for (int v = 0; v <= from->dimension; v++) {
        for (int c = 0; c <= from->dimension; c++) {
            const struct point corner =
                point_add(from->anchor, grid->shapes[from->shape].corners[c]);
            barycentric[v] +=
                lambda[c] * point_coordinate(corner, v, from->grid->n) / from->grid->n;
        }
        if (barycentric[v] < 0)
            return false;
    }
    place_in_cell(grid, from->cell, barycentric, place);
    return true;
}

/* Crosses the side that the point is furthest beyond, among those inside the coarse cell. */
static bool step_towards(struct place *place)
{
    const struct place from = *place;
    const int dimension = from.simplex.dimension;
    double least = 0;
    for (int c = 0; c <= dimension; c++) {
        double beyond[4];
        for (int d = 0; d < 4; d++)
            beyond[d] = d == c ? -0.1 : 1.1 / dimension;
        if (from.barycentric[c] < least &&
            place_from(from.simplex.grid, &from.simplex, beyond, place))
            least = from.barycentric[c];
    }
    return least < 0;
}

/* A bent lattice has no formula. So on each level this walks to the point, from the middle of the
 * cell that held it on the level before. */
static void descend(const struct level *level, int cell, const double point[3], struct place *place)
{
    struct place trial;
    if (level->coarser) {
        const double share = 1.0 / (level->grid.mesh->dimension + 1);
        descend(level->coarser, cell, point, place);
        place_from(&level->grid, &place->simplex, (double[]){share, share, share, share}, &trial);
    } else {
        simplex_at(&level->grid, cell, 0, (struct point){0}, &trial.simplex);
    }
    int steps = 0;
    do {
        set_coordinates(&trial, point);
        if (steps == 0 || distance_outside(&trial) < distance_outside(place))
            *place = trial;
    } while (++steps < MOST_STEPS && step_towards(&trial));
}

/* How far outside a cell, with n straight pieces on an edge, the domain may still reach. An arc is
 * at most pi / 2 times as long as its chord, and a face bulges more than its edges. */
static double reach(const struct grid *grid, int cell, int n)
{
    const struct mesh *mesh = grid->mesh;
    const double rounding = slack * mesh_longest_edge(mesh, cell);
    if (!mesh_cell_is_bent(mesh, cell))
        return rounding;
    return rounding + 2.6 * mesh->bending->cells[cell].sag / n / n + snap_tolerance(mesh, cell);
}

struct search {
    const struct level *level;
    const double *point;
    struct place *place;
    double distance;
    double snapped[3];
};

static void try_cell(void *context, int cell)
{
    struct search *search = context;
    const struct grid *grid = &search->level->grid;
    struct place trial = {0};
    if (grid->bent[cell]) {
        descend(search->level, cell, search->point, &trial);
    } else {
        /* Shape 0 is the coarse cell in small. */
        struct place corner;
        simplex_at(grid, cell, 0, (struct point){0}, &corner.simplex);
        set_coordinates(&corner, search->point);
        for (int c = 1; c < 4; c++)
            corner.barycentric[c] /= grid->n;
        place_in_cell(grid, cell, corner.barycentric, &trial);
        set_coordinates(&trial, search->point);
    }
    const double distance = distance_outside(&trial);
    if (distance <= reach(grid, cell, grid->n) && distance < search->distance) {
        search->distance = distance;
        *search->place = trial;
    }
}

static void try_snapping(void *context, int cell)
{
    struct search *search = context;
    double nearest[3];
    if (!snap_to_cell(search->level->grid.mesh, cell, search->point, nearest))
        return;
    const double distance = vec3_norm(vec3_between(search->point, nearest));
    if (distance < search->distance) {
        search->distance = distance;
        memcpy(search->snapped, nearest, sizeof nearest);
    }
}

enum saddle_status locator_create(struct arena *arena, const struct level *level,
                                  struct locator *locator)
{
    const struct mesh *mesh = level->grid.mesh;
    struct box_item *items;
    TRY(ALLOCATE(arena, items, mesh->cell_count));
    for (int cell = 0; cell < mesh->cell_count; cell++) {
        items[cell] = (struct box_item){box_empty(), cell};
        for (int v = 0; v <= mesh->dimension; v++)
            box_include(&items[cell].box, mesh->vertices[mesh->cells[cell][v]]);
        const double margin = 2 * reach(&level->grid, cell, 1) + snap_tolerance(mesh, cell);
        for (int axis = 0; axis < 3; axis++) {
            items[cell].box.low[axis] -= margin;
            items[cell].box.high[axis] += margin;
        }
    }
    locator->level = level;
    return box_tree_build(arena, items, mesh->cell_count, &locator->cells);
}

static bool search_near(const struct locator *locator, void (*attempt)(void *, int),
                        struct search *search)
{
    struct box box = box_empty();
    box_include(&box, search->point);
    search->distance = INFINITY;
    box_tree_search(&locator->cells, &box, attempt, search);
    return isfinite(search->distance);
}

bool locator_find(const struct locator *locator, const double point[3], struct place *place)
{
    struct search search = {locator->level, point, .place = place};
    if (search_near(locator, try_cell, &search))
        return true;
    if (!search_near(locator, try_snapping, &search))
        return false;
    search.point = search.snapped;
    return search_near(locator, try_cell, &search);
}
