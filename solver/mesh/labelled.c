/* FreeFem++'s .msh and Medit's .mesh. Both list vertices and then elements, numbered from 1 and
 * each with a label. They are read into the form of an MSH 2.2 file, with labels as physical tags.
 */
#include "solver/mesh/gmsh_contents.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

enum { LEAST_RECORD_BYTES = 3 * GMSH_NUMBER_BYTES };

static void enter(struct scanner *scanner, const char *section)
{
    scanner->section = (struct word){section, strlen(section)};
}

static enum saddle_status read_vertices(struct gmsh_contents *contents, int count, int dimension)
{
    struct scanner *scanner = &contents->scanner;
    TRY(ALLOCATE(contents->arena, contents->nodes, count));
    while (contents->node_count < count && scanner->status == SADDLE_OK) {
        struct gmsh_node *node = &contents->nodes[contents->node_count++];
        for (int axis = 0; axis < dimension; axis++) {
            node->x[axis] = scanner_real(scanner);
            if (!isfinite(node->x[axis]))
                scanner_refuse(scanner, "vertex %d has the coordinate %g. It must be finite.",
                               contents->node_count, node->x[axis]);
        }
        scanner_int(scanner); /* its label */
    }
    return scanner->status;
}

static enum saddle_status read_element(struct gmsh_contents *contents, struct gmsh_type type)
{
    struct scanner *scanner = &contents->scanner;
    struct gmsh_element *element;
    TRY(gmsh_add_element(contents, type, &element));
    for (int n = 0, count = gmsh_node_count(type); n < count; n++) {
        const int number = scanner_int(scanner);
        if (number < 1 || number > contents->node_count)
            scanner_refuse(scanner,
                           "an element has vertex %d, but the vertices before it are numbered from "
                           "1 to %d. Save the mesh again.",
                           number, contents->node_count);
        else if (n < polytopes[type.kind].corner_count)
            element->nodes[n] = number - 1;
        else
            contents->nodes[number - 1].is_midpoint = contents->higher_order = true;
    }
    element->group = scanner_int(scanner);
    return SADDLE_OK;
}

static enum saddle_status read_elements(struct gmsh_contents *contents, int count,
                                        struct gmsh_type type)
{
    const struct gmsh_element *earlier = contents->elements;
    if (contents->element_count + count > contents->element_room) {
        contents->element_room = 2 * contents->element_count + count;
        TRY(ALLOCATE(contents->arena, contents->elements, contents->element_room));
        if (earlier)
            memcpy(contents->elements, earlier, contents->element_count * sizeof *earlier);
    }
    for (int e = 0; e < count && contents->scanner.status == SADDLE_OK; e++)
        TRY(read_element(contents, type));
    return contents->scanner.status;
}

/* Of the next line that has any. */
static int count_words(struct scanner scanner, bool *all_digits)
{
    const struct word first = scanner_word(&scanner);
    scanner.at = first.chars;
    const struct word line = scanner_line(&scanner);
    scanner.at = line.chars;
    scanner.end = line.chars + line.size;
    int count = 0;
    *all_digits = true;
    for (struct word word; (word = scanner_word(&scanner)).size > 0; count++)
        for (size_t i = 0; i < word.size; i++)
            *all_digits &= isdigit((unsigned char)word.chars[i]) != 0;
    return count;
}

bool freefem_recognize(struct scanner scanner)
{
    bool all_digits;
    return count_words(scanner, &all_digits) == 3 && all_digits;
}

static struct gmsh_type simplex_type(int dimension)
{
    return (struct gmsh_type){(uint8_t)polytope_find(dimension, dimension + 1), 1, false};
}

enum saddle_status freefem_read(struct gmsh_contents *contents)
{
    struct scanner *scanner = &contents->scanner;
    scanner->ends_with_number = true;
    enter(scanner, "the first line");
    const int vertices = scanner_count(scanner, "vertices", MESH_MAX_VERTICES, LEAST_RECORD_BYTES);
    const int cells = scanner_count(scanner, "cells", MESH_MAX_CELLS, GMSH_RECORD_BYTES);
    const int facets =
        scanner_count(scanner, "boundary elements", MESH_MAX_BOUNDARY_FACETS, LEAST_RECORD_BYTES);
    bool all_digits;
    const int dimension = count_words(*scanner, &all_digits) == 4 ? 3 : 2;
    enter(scanner, "the vertices");
    TRY(read_vertices(contents, vertices, dimension));
    enter(scanner, "the cells");
    TRY(read_elements(contents, cells, simplex_type(dimension)));
    enter(scanner, "the boundary");
    TRY(read_elements(contents, facets, simplex_type(dimension - 1)));
    if (scanner_word(scanner).size > 0)
        scanner_refuse(scanner,
                       "the file goes on after the %d vertices, %d cells and %d boundary elements "
                       "that its first line counts. Correct that line, or save the mesh again.",
                       vertices, cells, facets);
    return scanner->status;
}

bool medit_recognize(struct scanner scanner)
{
    scanner.has_comments = true;
    return word_is(scanner_word(&scanner), "MeshVersionFormatted");
}

/* A keyword for elements names their kind, and then any higher order: "TrianglesP2". */
static bool names_elements(struct word keyword, struct gmsh_type *type)
{
    static const struct {
        const char *name;
        enum polytope_kind kind;
    } kinds[] = {
        {"Edges", POLYTOPE_LINE},
        {"Triangles", POLYTOPE_TRIANGLE},
        {"Quadrilaterals", POLYTOPE_QUADRILATERAL},
        {"Quadrangles", POLYTOPE_QUADRILATERAL},
        {"Tetrahedra", POLYTOPE_TETRAHEDRON},
        {"Pyramids", POLYTOPE_PYRAMID},
        {"Prisms", POLYTOPE_PRISM},
        {"Pentahedra", POLYTOPE_PRISM},
        {"Hexahedra", POLYTOPE_HEXAHEDRON},
        {"Hexaedra", POLYTOPE_HEXAHEDRON},
    };
    int order = 1;
    const char *end = keyword.chars + keyword.size;
    if (keyword.size > 2 &&
        (toupper((unsigned char)end[-2]) == 'P' || toupper((unsigned char)end[-2]) == 'Q') &&
        end[-1] >= '1' && end[-1] <= '9') {
        order = end[-1] - '0';
        keyword.size -= 2;
    }
    for (int k = 0; k < COUNT_OF(kinds); k++)
        if (word_is(keyword, kinds[k].name)) {
            *type = (struct gmsh_type){(uint8_t)kinds[k].kind, (uint8_t)order, false};
            return true;
        }
    return false;
}

/* A section of elements may come several times: meshio writes one for each group. */
static enum saddle_status read_medit_section(struct gmsh_contents *contents, int *dimension)
{
    struct scanner *scanner = &contents->scanner;
    const struct word keyword = scanner->section;
    struct gmsh_type type;
    if (names_elements(keyword, &type)) {
        const int most = GMSH_MAX_ELEMENTS - contents->element_count;
        return read_elements(contents, scanner_count(scanner, "elements", most, LEAST_RECORD_BYTES),
                             type);
    }
    if (word_is(keyword, "Vertices")) {
        if (contents->nodes)
            scanner_refuse(scanner, "Vertices occurs twice. Save one mesh to a file.");
        if (*dimension != 2 && *dimension != 3)
            scanner_refuse(scanner, "`Dimension 2` or `Dimension 3` must come before Vertices.");
        return read_vertices(
            contents, scanner_count(scanner, "vertices", MESH_MAX_VERTICES, LEAST_RECORD_BYTES),
            *dimension);
    }
    if (word_is(keyword, "Dimension"))
        *dimension = scanner_int(scanner);
    return scanner->status;
}

/* Moves to the next keyword, past the numbers and quoted texts of a section that is not needed. */
static struct word next_keyword(struct scanner *scanner)
{
    struct word word = scanner_word(scanner);
    for (; word.size > 0 && !isalpha((unsigned char)word.chars[0]); word = scanner_word(scanner))
        if (word.chars[0] == '"')
            scanner_line(scanner);
    return word;
}

enum saddle_status medit_read(struct gmsh_contents *contents)
{
    struct scanner *scanner = &contents->scanner;
    int dimension = 0;
    scanner->has_comments = true;
    for (scanner->section = next_keyword(scanner); !word_is(scanner->section, "End");
         scanner->section = next_keyword(scanner)) {
        if (scanner->section.size == 0)
            scanner_refuse(scanner,
                           "the file is truncated: it has no `End`. Save or copy it again.");
        const int before = contents->node_count + contents->element_count;
        TRY(read_medit_section(contents, &dimension));
        /* Records beyond a section's count must not be skipped as if they were another section's.
         */
        struct scanner ahead = *scanner;
        const struct word next = scanner_word(&ahead);
        if (contents->node_count + contents->element_count > before && next.size > 0 &&
            !isalpha((unsigned char)next.chars[0])) {
            scanner->at = next.chars;
            scanner_refuse(scanner,
                           "%.*s has more numbers than its count says. Correct the count, or save "
                           "the mesh again.",
                           (int)scanner->section.size, scanner->section.chars);
        }
    }
    return scanner->status;
}
