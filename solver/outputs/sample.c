/* The picture is made of patches, each cut evenly into triangles: the coarse cells in 2D, and in 3D
 * their sections with the middle plane. Where even the patches are too many, it is a raster. */
#include "solver/outputs/sample.h"

#include <math.h>
#include <string.h>

#include "solver/outputs/place.h"

struct patch {
    int cell;
    double corners[3][4]; /* barycentric */
};

struct canvas {
    const struct fields *fields;
    struct box bounds;
    double height; /* of the plane */
    struct patch *patches;
    int patch_count; /* may be more than there is room for */

    double (*points)[3], (*u)[3], *p;
    int (*triangles)[3];
    int point_count, triangle_count;
};

static void add_patch(struct canvas *canvas, int cell, const double *a, const double *b,
                      const double *c)
{
    if (canvas->patch_count++ >= SAMPLE_MAX_TRIANGLES)
        return;
    struct patch *patch = &canvas->patches[canvas->patch_count - 1];
    const double *corners[] = {a, b, c};
    patch->cell = cell;
    for (int corner = 0; corner < 3; corner++)
        memcpy(patch->corners[corner], corners[corner], sizeof patch->corners[corner]);
}

/* The plane cuts each edge from a vertex above it to one that is not: three or four in all. */
static void add_section(struct canvas *canvas, int cell)
{
    const struct mesh *mesh = canvas->fields->grid->mesh;
    double heights[4], cuts[4][4] = {{0}};
    int count = 0, touching = 0, below = 0;
    for (int v = 0; v < 4; v++) {
        heights[v] = mesh->vertices[mesh->cells[cell][v]][2] - canvas->height;
        touching += heights[v] == 0;
        below += heights[v] < 0;
    }
    if (below == 0 && touching < 3)
        return;
    for (int up = 0; up < 4; up++)
        for (int down = 0; heights[up] > 0 && down < 4; down++)
            if (heights[down] <= 0) {
                cuts[count][down] = heights[up] / (heights[up] - heights[down]);
                cuts[count][up] = 1 - cuts[count][down];
                count++;
            }
    for (int first = 0; first + 3 <= count; first++)
        add_patch(canvas, cell, cuts[first], cuts[first + 1], cuts[first + 2]);
}

static enum saddle_status find_patches(struct arena *arena, struct canvas *canvas)
{
    static const double whole[3][4] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    const struct mesh *mesh = canvas->fields->grid->mesh;
    canvas->bounds = box_empty();
    for (int v = 0; v < mesh->vertex_count; v++)
        box_include(&canvas->bounds, mesh->vertices[v]);
    canvas->height = (canvas->bounds.low[2] + canvas->bounds.high[2]) / 2;
    TRY(ALLOCATE(arena, canvas->patches, SAMPLE_MAX_TRIANGLES));
    for (int cell = 0; cell < mesh->cell_count; cell++)
        if (mesh->dimension == 3)
            add_section(canvas, cell);
        else
            add_patch(canvas, cell, whole[0], whole[1], whole[2]);
    return SADDLE_OK;
}

static enum saddle_status make_room(struct arena *arena, struct canvas *canvas, int points)
{
    TRY(ALLOCATE(arena, canvas->points, points));
    TRY(ALLOCATE(arena, canvas->u, points));
    TRY(ALLOCATE(arena, canvas->p, points));
    return ALLOCATE(arena, canvas->triangles, SAMPLE_MAX_TRIANGLES);
}

static int add_point(struct canvas *canvas, const struct place *place)
{
    const int point = canvas->point_count++;
    simplex_position(&place->simplex, place->barycentric, canvas->points[point]);
    canvas->points[point][2] = canvas->height;
    field_at(&canvas->fields->flow, &place->simplex, place->barycentric, canvas->u[point]);
    field_at(&canvas->fields->pressure, &place->simplex, place->barycentric, &canvas->p[point]);
    return point;
}

/* Leaves it out if a corner is missing, which -1 says. */
static void add_triangle(struct canvas *canvas, int a, int b, int c)
{
    if (a >= 0 && b >= 0 && c >= 0)
        memcpy(canvas->triangles[canvas->triangle_count++], (int[]){a, b, c}, 3 * sizeof(int));
}

static void draw_patch(struct canvas *canvas, const struct patch *patch, int n)
{
    for (int j = 0; j <= n; j++)
        for (int i = 0; i + j <= n; i++) {
            double barycentric[4];
            struct place place;
            for (int v = 0; v < 4; v++)
                barycentric[v] = ((n - i - j) * patch->corners[0][v] + i * patch->corners[1][v] +
                                  j * patch->corners[2][v]) /
                                 n;
            place_in_cell(canvas->fields->grid, patch->cell, barycentric, &place);
            const int point = add_point(canvas, &place), below = point - (n + 2 - j);
            if (j > 0)
                add_triangle(canvas, below, below + 1, point);
            if (j > 0 && i > 0)
                add_triangle(canvas, below, point, point - 1);
        }
}

static enum saddle_status draw_raster(struct arena *arena, const struct level *level,
                                      struct canvas *canvas)
{
    const double *low = canvas->bounds.low, *high = canvas->bounds.high;
    const double squares = SAMPLE_MAX_TRIANGLES / 2.0;
    const double aspect = (high[0] - low[0]) / (high[1] - low[1]);
    const int columns = (int)fmin(fmax(sqrt(squares * aspect), 4), squares / 4);
    const int rows = (int)squares / columns;
    struct locator locator;
    int *numbers;
    TRY(locator_create(arena, level, &locator));
    TRY(make_room(arena, canvas, (columns + 1) * (rows + 1)));
    TRY(ALLOCATE(arena, numbers, (size_t)(columns + 1) * (rows + 1)));
    for (int j = 0; j <= rows; j++)
        for (int i = 0; i <= columns; i++, numbers++) {
            const double at[3] = {low[0] + (high[0] - low[0]) * i / columns,
                                  low[1] + (high[1] - low[1]) * j / rows, canvas->height};
            struct place place;
            *numbers = locator_find(&locator, at, &place) ? add_point(canvas, &place) : -1;
            if (i == 0 || j == 0)
                continue;
            const int *below = numbers - (columns + 1);
            add_triangle(canvas, below[-1], below[0], numbers[0]);
            add_triangle(canvas, below[-1], numbers[0], numbers[-1]);
        }
    return SADDLE_OK;
}

enum saddle_status sample_create(struct arena *arena, const struct level *level,
                                 const struct fields *fields, const struct saddle_sample **result)
{
    const struct grid *grid = fields->grid;
    struct canvas canvas = {.fields = fields};
    int n = 1, shown = grid->mesh->base_level;
    TRY(find_patches(arena, &canvas));
    if (canvas.patch_count > SAMPLE_MAX_TRIANGLES) {
        TRY(draw_raster(arena, level, &canvas));
    } else {
        for (; n < grid->n && 4.0 * n * n * canvas.patch_count <= SAMPLE_MAX_TRIANGLES; n *= 2)
            shown++;
        TRY(make_room(arena, &canvas, canvas.patch_count * (n + 1) * (n + 2) / 2));
        for (int p = 0; p < canvas.patch_count; p++)
            draw_patch(&canvas, &canvas.patches[p], n);
    }
    struct saddle_sample *sample;
    TRY(ALLOCATE(arena, sample, 1));
    *sample = (struct saddle_sample){
        .points = (const double(*)[3])canvas.points,
        .u = (const double(*)[3])canvas.u,
        .p = canvas.p,
        .point_count = canvas.point_count,
        .triangles = (const int(*)[3])canvas.triangles,
        .triangle_count = canvas.triangle_count,
        .level = shown,
    };
    *result = sample;
    return SADDLE_OK;
}
