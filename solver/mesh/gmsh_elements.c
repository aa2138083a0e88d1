/* The types of element, and the list of a file's elements. */
#include "solver/mesh/gmsh_contents.h"

#include <string.h>

/* Gmsh's type numbers by kind and order, from 1: with all nodes, and with nodes on edges only. */
static const uint8_t numbers[POLYTOPE_KINDS][2][PATCH_MAX_ORDER] = {
    [POLYTOPE_POINT] = {{15}},
    [POLYTOPE_LINE] = {{1, 8, 26, 27, 28, 62, 63, 64, 65, 66}},
    [POLYTOPE_TRIANGLE] = {{2, 9, 21, 23, 25, 42, 43, 44, 45, 46},
                           {0, 0, 20, 22, 24, 52, 53, 54, 55, 56}},
    [POLYTOPE_QUADRILATERAL] = {{3, 10, 36, 37, 38, 47, 48, 49, 50, 51},
                                {0, 16, 39, 40, 41, 57, 58, 59, 60, 61}},
    [POLYTOPE_TETRAHEDRON] = {{4, 11, 29, 30, 31, 71, 72, 73, 74, 75},
                              {0, 0, 137, 32, 33, 79, 80, 81, 82, 83}},
    [POLYTOPE_PYRAMID] = {{7, 14, 118, 119, 120, 121, 122, 123, 124},
                          {0, 19, 125, 126, 127, 128, 129, 130, 131}},
    [POLYTOPE_PRISM] = {{6, 13, 90, 91, 106, 107, 108, 109, 110},
                        {0, 18, 111, 112, 113, 114, 115, 116, 117}},
    [POLYTOPE_HEXAHEDRON] = {{5, 12, 92, 93, 94, 95, 96, 97, 98},
                             {0, 17, 99, 100, 101, 102, 103, 104, 105}},
};

bool gmsh_type_of(int number, struct gmsh_type *type)
{
    for (int order = 1; number > 0 && order <= PATCH_MAX_ORDER; order++)
        for (int kind = 0; kind < POLYTOPE_KINDS; kind++)
            for (int hollow = 0; hollow < 2; hollow++)
                if (numbers[kind][hollow][order - 1] == number) {
                    *type = (struct gmsh_type){(uint8_t)kind, (uint8_t)order, hollow};
                    return true;
                }
    return false;
}

int gmsh_node_count(struct gmsh_type type)
{
    const int side = type.order + 1, triangle = side * (side + 1) / 2;
    const int full[POLYTOPE_KINDS] = {
        [POLYTOPE_POINT] = 1,
        [POLYTOPE_LINE] = side,
        [POLYTOPE_TRIANGLE] = triangle,
        [POLYTOPE_QUADRILATERAL] = side * side,
        [POLYTOPE_TETRAHEDRON] = triangle * (side + 2) / 3,
        [POLYTOPE_PYRAMID] = triangle * (2 * side + 1) / 3,
        [POLYTOPE_PRISM] = triangle * side,
        [POLYTOPE_HEXAHEDRON] = side * side * side,
    };
    const struct polytope *polytope = &polytopes[type.kind];
    return type.hollow ? polytope->corner_count + polytope->edge_count * (type.order - 1)
                       : full[type.kind];
}

enum saddle_status gmsh_add_element(struct gmsh_contents *contents, struct gmsh_type type,
                                    struct gmsh_element **element)
{
    const size_t count = (size_t)gmsh_node_count(type);
    if (contents->spare_count < count) {
        contents->spare_count = count + 2 * (size_t)contents->element_count;
        TRY(ALLOCATE(contents->arena, contents->spare_nodes, contents->spare_count));
    }
    *element = &contents->elements[contents->element_count++];
    **element = (struct gmsh_element){.nodes = contents->spare_nodes, .type = type};
    contents->spare_nodes += count;
    contents->spare_count -= count;
    return SADDLE_OK;
}

struct placed_polytope gmsh_place(const struct gmsh_contents *contents, enum polytope_kind kind,
                                  const int *nodes, int mesh_dimension)
{
    struct placed_polytope placed = {.kind = kind, .mesh_dimension = mesh_dimension};
    for (int c = 0; c < polytopes[kind].corner_count; c++) {
        placed.vertices[c] = nodes[c];
        memcpy(placed.at[c], contents->nodes[nodes[c]].x, mesh_dimension * sizeof(double));
    }
    return placed;
}

static void add_simplices(struct gmsh_contents *contents, const struct gmsh_element *element,
                          int mesh_dimension)
{
    const struct polytope *polytope = &polytopes[element->type.kind];
    int pieces[POLYTOPE_MAX_SIMPLICES][4] = {{0, 1, 2, 3}}, count = 1;
    if (polytope->most_simplices > 1) {
        const struct placed_polytope whole =
            gmsh_place(contents, element->type.kind, element->nodes, mesh_dimension);
        count = polytope_split(&whole, pieces);
    }
    for (int p = 0; p < count; p++) {
        struct gmsh_simplex *simplex = &contents->simplices[contents->simplex_count++];
        simplex->dimension = polytope->dimension;
        simplex->group = element->group;
        for (int c = 0; c <= polytope->dimension; c++)
            simplex->corners[c] = element->nodes[pieces[p][c]];
    }
}

enum saddle_status gmsh_split(struct gmsh_contents *contents, int mesh_dimension)
{
    size_t most = 0;
    for (int e = 0; e < contents->element_count; e++)
        most += (size_t)polytopes[contents->elements[e].type.kind].most_simplices;
    if (most > GMSH_MAX_ELEMENTS)
        return FAIL(contents->arena->error, SADDLE_INVALID_INPUT,
                    "The elements would be split into %zu simplices, and a mesh may have %d cells. "
                    "Give a coarser mesh, and let the levels refine it.",
                    most, MESH_MAX_CELLS);
    TRY(ALLOCATE(contents->arena, contents->simplices, most));
    for (int e = 0; e < contents->element_count; e++)
        add_simplices(contents, &contents->elements[e], mesh_dimension);
    return SADDLE_OK;
}
