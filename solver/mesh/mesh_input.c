/* Copies a user's vertices and cells, without the unused and the doubled ones. */
#include "solver/mesh/mesh_stages.h"

#include <math.h>
#include <string.h>

/* Keeps products of several lengths finite. */
static const double largest_coordinate = 1e30;

static enum saddle_status check_counts(struct mesh_draft *draft)
{
    const struct saddle_mesh *input = draft->input;
    if (!input || input->cell_count < 1 || !input->cells)
        return MESH_REFUSE(draft, "The mesh has no cells. Give it triangles or tetrahedra.");
    if (input->vertex_count < 1 || !input->vertices)
        return MESH_REFUSE(draft, "The mesh has no vertices. Give it the corners of its cells.");
    if (input->dimension != 2 && input->dimension != 3)
        return MESH_REFUSE(draft, "The mesh has dimension %d. It must be 2 or 3.",
                           input->dimension);
    if (input->vertex_count > MESH_MAX_VERTICES || input->cell_count > MESH_MAX_CELLS)
        return MESH_REFUSE(draft,
                           "The mesh has %d vertices and %d cells; the limits are %d and %d. "
                           "Give a coarser mesh, and let the levels refine it.",
                           input->vertex_count, input->cell_count, MESH_MAX_VERTICES,
                           MESH_MAX_CELLS);
    return SADDLE_OK;
}

static enum saddle_status mark_used_vertices(struct mesh_draft *draft, bool *used)
{
    const struct saddle_mesh *input = draft->input;
    const int corners = input->dimension + 1;
    for (int i = 0; i < input->cell_count * corners; i++) {
        const int vertex = input->cells[i];
        if (vertex < 0 || vertex >= input->vertex_count)
            return MESH_REFUSE(draft,
                               "Cell %d has vertex %d, which is out of range. Vertices are "
                               "numbered from 0 to %d.",
                               i / corners, vertex, input->vertex_count - 1);
        used[vertex] = true;
    }
    return SADDLE_OK;
}

static enum saddle_status copy_point(struct mesh_draft *draft, int vertex, double *to)
{
    const int dimension = draft->input->dimension;
    for (int axis = 0; axis < dimension; axis++) {
        to[axis] = draft->input->vertices[vertex * dimension + axis];
        if (!(fabs(to[axis]) <= largest_coordinate))
            return MESH_REFUSE(draft,
                               "Vertex %d has the coordinate %g. Coordinates must be finite, and "
                               "at most %g in size.",
                               vertex, to[axis], largest_coordinate);
    }
    return SADDLE_OK;
}

static enum saddle_status copy_vertices(struct mesh_draft *draft)
{
    struct mesh *mesh = draft->mesh;
    const int count = draft->input->vertex_count;
    bool *used = NULL;
    TRY(ALLOCATE(&draft->scratch, used, count));
    TRY(mark_used_vertices(draft, used));
    TRY(ALLOCATE(draft->arena, mesh->vertex_of_input, count));
    mesh->input_vertex_count = count;
    TRY(ALLOCATE(draft->arena, mesh->vertices, count));
    for (int v = 0; v < count; v++) {
        mesh->vertex_of_input[v] = used[v] ? mesh->vertex_count : -1;
        if (used[v])
            TRY(copy_point(draft, v, mesh->vertices[mesh->vertex_count++]));
    }
    if (mesh->vertex_count == count)
        return SADDLE_OK;
    return MESH_WARN(draft, "Unused nodes, which are in no cell, were dropped: %d of %d.",
                     count - mesh->vertex_count, count);
}

/* Finds for each cell the first that has its vertices. */
static enum saddle_status find_twins(struct mesh_draft *draft, int *twins)
{
    const struct saddle_mesh *input = draft->input;
    const size_t corners = (size_t)input->dimension + 1;
    const size_t count = (size_t)input->cell_count;
    int *records = NULL;
    TRY(ALLOCATE(&draft->scratch, records, count * (corners + 1)));
    for (size_t c = 0; c < count; c++) {
        int *record = records + c * (corners + 1);
        mesh_support_vertices(input->cells + c * corners, (1 << corners) - 1, record);
        record[corners] = (int)c;
    }
    TRY(mesh_sort_records(draft->arena, records, count, (int)corners, input->vertex_count));
    for (size_t r = 0, first = 0; r < count; r++) {
        const int *record = records + r * (corners + 1);
        if (memcmp(record, records + first * (corners + 1), corners * sizeof(int)) != 0)
            first = r;
        twins[record[corners]] = records[first * (corners + 1) + corners];
    }
    return SADDLE_OK;
}

static enum saddle_status copy_cells(struct mesh_draft *draft)
{
    const struct saddle_mesh *input = draft->input;
    struct mesh *mesh = draft->mesh;
    const int corners = mesh->dimension + 1;
    int *twins = NULL;
    TRY(ALLOCATE(&draft->scratch, twins, input->cell_count));
    TRY(find_twins(draft, twins));
    TRY(ALLOCATE(draft->arena, mesh->cell_of_input, input->cell_count));
    mesh->input_cell_count = input->cell_count;
    TRY(ALLOCATE(draft->arena, mesh->cells, input->cell_count));
    for (int c = 0; c < input->cell_count; c++) {
        mesh->cell_of_input[c] = twins[c] < c ? mesh->cell_of_input[twins[c]] : mesh->cell_count;
        if (twins[c] < c)
            continue;
        int *cell = mesh->cells[mesh->cell_count++];
        for (int v = 0; v < corners; v++)
            cell[v] = mesh->vertex_of_input[input->cells[c * corners + v]];
    }
    if (mesh->cell_count == input->cell_count)
        return SADDLE_OK;
    return MESH_WARN(draft, "Doubled cells, which repeat an earlier one, were dropped: %d of %d.",
                     input->cell_count - mesh->cell_count, input->cell_count);
}

enum saddle_status mesh_copy_input(struct mesh_draft *draft)
{
    TRY(check_counts(draft));
    draft->mesh->dimension = draft->input->dimension;
    TRY(copy_vertices(draft));
    return copy_cells(draft);
}
