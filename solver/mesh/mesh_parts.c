/* Finds a mesh's edges, faces and boundary facets by sorting the copies that its cells hold. */
#include "solver/mesh/mesh_stages.h"

#include <stdlib.h>
#include <string.h>

int mesh_support_vertices(const int *cell, int support, int *vertices)
{
    int size = 0;
    for (int v = 0; support >> v; v++) {
        if (!(support >> v & 1))
            continue;
        int slot = size++;
        for (; slot > 0 && vertices[slot - 1] > cell[v]; slot--)
            vertices[slot] = vertices[slot - 1];
        vertices[slot] = cell[v];
    }
    return size;
}

/* A counting sort for each column, from the last to the first. */
static enum saddle_status radix_sort(struct arena *scratch, int *records, size_t count, int size,
                                     int vertex_count)
{
    const size_t stride = (size_t)size + 1;
    int *from = records;
    int *to = NULL;
    int *starts = NULL;
    TRY(ALLOCATE(scratch, to, count * stride));
    TRY(ALLOCATE(scratch, starts, vertex_count + 1));
    for (int column = size - 1; column >= 0; column--) {
        memset(starts, 0, ((size_t)vertex_count + 1) * sizeof *starts);
        for (size_t r = 0; r < count; r++)
            starts[from[r * stride + column] + 1]++;
        for (int v = 0; v < vertex_count; v++)
            starts[v + 1] += starts[v];
        for (size_t r = 0; r < count; r++) {
            const size_t place = (size_t)starts[from[r * stride + column]]++;
            memcpy(to + place * stride, from + r * stride, stride * sizeof *to);
        }
        int *sorted = to;
        to = from;
        from = sorted;
    }
    if (from != records)
        memcpy(records, from, count * stride * sizeof *from);
    return SADDLE_OK;
}

enum saddle_status mesh_sort_records(const struct arena *arena, int *records, size_t count,
                                     int size, int vertex_count)
{
    struct arena scratch = arena_sibling(arena);
    const enum saddle_status status = radix_sort(&scratch, records, count, size, vertex_count);
    arena_release(&scratch);
    return status;
}

/* Gives the next numbers to the parts of `size` vertices, in cell_parts. */
static enum saddle_status number_shared_parts(struct arena *scratch, struct mesh *mesh, int size)
{
    int supports[MESH_SUPPORTS];
    int per_cell = 0;
    for (int support = 1; support < 2 << mesh->dimension; support++)
        if (__builtin_popcount(support) == size)
            supports[per_cell++] = support;

    const size_t stride = (size_t)size + 1;
    const size_t count = (size_t)mesh->cell_count * per_cell;
    int *records = NULL;
    TRY(ALLOCATE(scratch, records, count * stride));
    int *record = records;
    for (int c = 0; c < mesh->cell_count; c++)
        for (int s = 0; s < per_cell; s++, record += stride) {
            mesh_support_vertices(mesh->cells[c], supports[s], record);
            record[size] = c * MESH_SUPPORTS + supports[s];
        }
    TRY(mesh_sort_records(scratch, records, count, size, mesh->vertex_count));
    for (record = records; record < records + count * stride; record += stride) {
        if (record == records || memcmp(record, record - stride, size * sizeof *record) != 0)
            mesh->part_count++;
        mesh->cell_parts[record[size] / MESH_SUPPORTS][record[size] % MESH_SUPPORTS] =
            mesh->part_count - 1;
    }
    return SADDLE_OK;
}

static void describe_parts(struct mesh *mesh)
{
    for (int c = 0; c < mesh->cell_count; c++)
        for (int support = 1; support < 2 << mesh->dimension; support++) {
            struct mesh_part *part = &mesh->parts[mesh->cell_parts[c][support]];
            if (part->cell_count++ > 0)
                continue;
            part->owner = c;
            part->size = mesh_support_vertices(mesh->cells[c], support, part->vertices);
        }
}

static enum saddle_status count_facets(struct mesh_draft *draft, int *count)
{
    const struct mesh *mesh = draft->mesh;
    for (const struct mesh_part *part = mesh->parts; part->size <= mesh->dimension; part++) {
        if (part->size < mesh->dimension)
            continue;
        if (part->cell_count > 2)
            return MESH_REFUSE(draft,
                               "The %s at %s is shared by %d cells, so they overlap. At most two "
                               "cells may meet there.",
                               part->size == 2 ? "edge" : "face",
                               mesh_place(mesh, part->vertices, part->size).chars,
                               part->cell_count);
        *count += part->cell_count == 1;
    }
    return SADDLE_OK;
}

static enum saddle_status find_facets(struct mesh_draft *draft)
{
    struct mesh *mesh = draft->mesh;
    int count = 0;
    TRY(count_facets(draft, &count));
    TRY(ALLOCATE(draft->arena, mesh->facets, count));
    TRY(ALLOCATE(&draft->scratch, draft->facet_of_part, mesh->part_count));
    for (int c = 0; c < mesh->cell_count; c++)
        for (int opposite = 0; opposite <= mesh->dimension; opposite++) {
            const int *parts = mesh->cell_parts[c];
            const int support = mesh_facet_support(mesh, opposite);
            if (mesh->parts[parts[support]].cell_count != 1)
                continue;
            draft->facet_of_part[parts[support]] = mesh->facet_count;
            mesh->facets[mesh->facet_count++] = (struct mesh_facet){c, opposite};
            for (int subset = support; subset; subset = (subset - 1) & support)
                mesh->parts[parts[subset]].on_boundary = true;
        }
    return SADDLE_OK;
}

enum saddle_status mesh_describe_parts(struct mesh_draft *draft)
{
    struct mesh *mesh = draft->mesh;
    TRY(ALLOCATE(draft->arena, mesh->parts, mesh->part_count));
    describe_parts(mesh);
    for (int p = 0; p < mesh->part_count; p++) {
        mesh->part_totals[mesh->parts[p].size].parts++;
        mesh->part_totals[mesh->parts[p].size].cells += mesh->parts[p].cell_count;
    }
    return find_facets(draft);
}

enum saddle_status mesh_number_parts(struct mesh_draft *draft)
{
    struct mesh *mesh = draft->mesh;
    TRY(ALLOCATE(draft->arena, mesh->cell_parts, mesh->cell_count));
    mesh->part_count = mesh->vertex_count;
    for (int size = 2; size <= mesh->dimension; size++) {
        struct arena scratch = arena_sibling(draft->arena);
        const enum saddle_status status = number_shared_parts(&scratch, mesh, size);
        arena_release(&scratch);
        TRY(status);
    }
    for (int c = 0; c < mesh->cell_count; c++) {
        for (int v = 0; v <= mesh->dimension; v++)
            mesh->cell_parts[c][1 << v] = mesh->cells[c][v];
        mesh->cell_parts[c][(2 << mesh->dimension) - 1] = mesh->part_count++;
    }
    return mesh_describe_parts(draft);
}

static int compare_parts(const void *left, const void *right)
{
    const struct mesh_part *a = left;
    const struct mesh_part *b = right;
    int difference = a->size - b->size;
    for (int v = 0; v < a->size && difference == 0; v++)
        difference = a->vertices[v] - b->vertices[v];
    return difference;
}

int mesh_find_part(const struct mesh *mesh, const int *vertices, int size)
{
    struct mesh_part wanted = {.size = size};
    memcpy(wanted.vertices, vertices, size * sizeof *vertices);
    const struct mesh_part *found = bsearch(
        &wanted, mesh->parts, mesh->part_count - mesh->cell_count, sizeof wanted, compare_parts);
    return found ? (int)(found - mesh->parts) : -1;
}
