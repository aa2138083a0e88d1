/* The sections that hold nodes, elements and entities, in versions 2.2 and 4.1. */
#include "solver/mesh/gmsh_contents.h"

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>

static struct gmsh_type read_type(struct gmsh_contents *contents)
{
    const int number = scanner_int(&contents->scanner);
    struct gmsh_type type = {POLYTOPE_POINT, 1, false};
    if (!gmsh_type_of(number, &type))
        scanner_refuse(&contents->scanner,
                       "elements of type %d are not supported. Use triangles, quadrilaterals, "
                       "tetrahedra, hexahedra, prisms or pyramids.",
                       number);
    return type;
}

static int read_dimension(struct scanner *scanner)
{
    const int dimension = scanner_int(scanner);
    if (dimension >= 0 && dimension <= 3)
        return dimension;
    scanner_refuse(scanner, "an entity has dimension %d. It must be 0 to 3.", dimension);
    return 0;
}

/* Gmsh negates the tag of a group that holds an entity reversed. */
static int read_physical_tag(struct scanner *scanner)
{
    const int tag = scanner_int(scanner);
    return tag == INT_MIN ? 0 : abs(tag);
}

static void skip_ints(struct scanner *scanner, int count)
{
    for (int i = 0; i < count && scanner->status == SADDLE_OK; i++)
        scanner_int(scanner);
}

static void skip_reals(struct scanner *scanner, int count)
{
    for (int i = 0; i < count; i++)
        scanner_real(scanner);
}

static void read_position(struct scanner *scanner, struct gmsh_node *node)
{
    for (int axis = 0; axis < 3; axis++) {
        node->x[axis] = scanner_real(scanner);
        if (!isfinite(node->x[axis]))
            scanner_refuse(scanner, "node %" PRIu64 " has the coordinate %g. It must be finite.",
                           node->tag, node->x[axis]);
    }
}

static int compare_nodes(const void *left, const void *right)
{
    const struct gmsh_node *a = left;
    const struct gmsh_node *b = right;
    return (a->tag > b->tag) - (a->tag < b->tag);
}

static enum saddle_status sort_nodes(struct gmsh_contents *contents)
{
    TRY(contents->scanner.status);
    qsort(contents->nodes, contents->node_count, sizeof *contents->nodes, compare_nodes);
    for (int n = 1; n < contents->node_count; n++)
        if (contents->nodes[n].tag == contents->nodes[n - 1].tag)
            scanner_refuse(&contents->scanner,
                           "two nodes before here have the tag %" PRIu64 ". Renumber the nodes.",
                           contents->nodes[n].tag);
    return SADDLE_OK;
}

static struct gmsh_node *find_node(const struct gmsh_contents *contents, uint64_t tag)
{
    if (contents->node_count == 0)
        return NULL;
    const uint64_t without_gaps = tag - contents->nodes[0].tag;
    if (without_gaps < (uint64_t)contents->node_count && contents->nodes[without_gaps].tag == tag)
        return &contents->nodes[without_gaps];
    return bsearch(&(struct gmsh_node){.tag = tag}, contents->nodes, contents->node_count,
                   sizeof *contents->nodes, compare_nodes);
}

/* Reads an element's nodes and appends it. */
static enum saddle_status read_element(struct gmsh_contents *contents, struct gmsh_type type,
                                       int group)
{
    struct gmsh_element *element;
    TRY(gmsh_add_element(contents, type, &element));
    element->group = group;
    for (int n = 0, count = gmsh_node_count(type); n < count; n++) {
        const uint64_t tag = scanner_size(&contents->scanner);
        struct gmsh_node *node = find_node(contents, tag);
        if (!node) {
            scanner_refuse(&contents->scanner,
                           "an element has node %" PRIu64 ", which no $Nodes before it lists. "
                           "Save the mesh again.",
                           tag);
            break;
        }
        element->nodes[n] = (int)(node - contents->nodes);
        if (n >= polytopes[type.kind].corner_count)
            node->is_midpoint = contents->higher_order = true;
    }
    return SADDLE_OK;
}

static enum saddle_status read_nodes_2(struct gmsh_contents *contents, bool parametric)
{
    struct scanner *scanner = &contents->scanner;
    const int count = scanner_count(scanner, "nodes", MESH_MAX_VERTICES, GMSH_RECORD_BYTES);
    TRY(ALLOCATE(contents->arena, contents->nodes, count));
    scanner_begin_data(scanner);
    while (contents->node_count < count && scanner->status == SADDLE_OK) {
        struct gmsh_node *node = &contents->nodes[contents->node_count++];
        node->tag = scanner_size(scanner);
        read_position(scanner, node);
        if (parametric) {
            const int dimension = read_dimension(scanner);
            skip_ints(scanner, 1);
            skip_reals(scanner, dimension < 3 ? dimension : 0);
        }
    }
    return sort_nodes(contents);
}

enum saddle_status gmsh_read_nodes_2(struct gmsh_contents *contents)
{
    return read_nodes_2(contents, false);
}

enum saddle_status gmsh_read_parametric_nodes_2(struct gmsh_contents *contents)
{
    return read_nodes_2(contents, true);
}

/* Text gives each element its type and number of tags; binary gives them once for a run. */
enum saddle_status gmsh_read_elements_2(struct gmsh_contents *contents)
{
    struct scanner *scanner = &contents->scanner;
    const int count = scanner_count(scanner, "elements", GMSH_MAX_ELEMENTS, GMSH_RECORD_BYTES);
    TRY(ALLOCATE(contents->arena, contents->elements, count));
    scanner_begin_data(scanner);
    while (contents->element_count < count && scanner->status == SADDLE_OK) {
        const int left = count - contents->element_count;
        skip_ints(scanner, !scanner->binary); /* the element's number */
        const struct gmsh_type type = read_type(contents);
        const int run =
            scanner->binary ? scanner_count(scanner, "elements", left, GMSH_RECORD_BYTES) : 1;
        const int tag_count = scanner_count(scanner, "tags", INT_MAX, GMSH_NUMBER_BYTES);
        for (int e = 0; e < run && scanner->status == SADDLE_OK; e++) {
            skip_ints(scanner, scanner->binary);
            const int physical = tag_count > 0 ? read_physical_tag(scanner) : 0;
            skip_ints(scanner, tag_count - 1);
            TRY(read_element(contents, type, physical));
        }
    }
    return SADDLE_OK;
}

/* Version 4 opens a section with its number of blocks and of items, and the range of their tags. */
static int read_totals(struct scanner *scanner, const char *items, int limit, size_t least_bytes,
                       int *block_count)
{
    scanner_begin_data(scanner);
    *block_count = scanner_count(scanner, "blocks", INT_MAX, GMSH_RECORD_BYTES);
    const int count = scanner_count(scanner, items, limit, least_bytes);
    scanner_size(scanner);
    scanner_size(scanner);
    return count;
}

static void check_total(struct scanner *scanner, const char *items, int found, int claimed)
{
    if (found != claimed)
        scanner_refuse(scanner, "the section claims %d %s but holds %d. Save the mesh again.",
                       claimed, items, found);
}

enum saddle_status gmsh_read_nodes_4(struct gmsh_contents *contents)
{
    struct scanner *scanner = &contents->scanner;
    int blocks = 0;
    const int count = read_totals(scanner, "nodes", MESH_MAX_VERTICES, GMSH_RECORD_BYTES, &blocks);
    TRY(ALLOCATE(contents->arena, contents->nodes, count));
    for (int b = 0; b < blocks && scanner->status == SADDLE_OK; b++) {
        const int dimension = read_dimension(scanner);
        skip_ints(scanner, 1);
        const bool parametric = scanner_int(scanner) != 0;
        const int run =
            scanner_count(scanner, "nodes", count - contents->node_count, GMSH_RECORD_BYTES);
        struct gmsh_node *nodes = contents->nodes + contents->node_count;
        for (int n = 0; n < run; n++)
            nodes[n].tag = scanner_size(scanner);
        for (int n = 0; n < run && scanner->status == SADDLE_OK; n++) {
            read_position(scanner, &nodes[n]);
            skip_reals(scanner, parametric ? dimension : 0);
        }
        contents->node_count += run;
    }
    check_total(scanner, "nodes", contents->node_count, count);
    return sort_nodes(contents);
}

enum saddle_status gmsh_read_elements_4(struct gmsh_contents *contents)
{
    struct scanner *scanner = &contents->scanner;
    const size_t least_bytes = 2 * (size_t)GMSH_NUMBER_BYTES;
    int blocks = 0;
    const int count = read_totals(scanner, "elements", GMSH_MAX_ELEMENTS, least_bytes, &blocks);
    TRY(ALLOCATE(contents->arena, contents->elements, count));
    for (int b = 0; b < blocks && scanner->status == SADDLE_OK; b++) {
        read_dimension(scanner);
        const int entity = scanner_int(scanner);
        const struct gmsh_type type = read_type(contents);
        const int run =
            scanner_count(scanner, "elements", count - contents->element_count, least_bytes);
        for (int e = 0; e < run && scanner->status == SADDLE_OK; e++) {
            scanner_size(scanner); /* the element's tag */
            TRY(read_element(contents, type, entity));
        }
    }
    check_total(scanner, "elements", contents->element_count, count);
    return SADDLE_OK;
}

static enum saddle_status read_entity(struct gmsh_contents *contents, int dimension,
                                      bool partitioned, struct gmsh_entity *entity)
{
    struct scanner *scanner = &contents->scanner;
    int parent_dimension = dimension;
    entity->tag = scanner_int(scanner);
    if (partitioned) {
        parent_dimension = read_dimension(scanner);
        skip_ints(scanner, 1);
        skip_ints(scanner, scanner_count(scanner, "partitions", INT_MAX, GMSH_NUMBER_BYTES));
    }
    skip_reals(scanner, dimension == 0 ? 3 : 6); /* its place, or its bounding box */
    const int count =
        scanner_count(scanner, "groups of one entity", MESH_MAX_BOUNDARIES, GMSH_NUMBER_BYTES);
    if (count > 0)
        TRY(ALLOCATE(contents->arena, entity->physicals, count));
    for (int p = 0; p < count; p++)
        entity->physicals[p] = read_physical_tag(scanner);
    /* A seam between partitions carries the groups of what it cuts, which are not its own. */
    entity->physical_count = parent_dimension == dimension ? count : 0;
    if (dimension > 0)
        skip_ints(scanner, scanner_count(scanner, "entities", INT_MAX, GMSH_NUMBER_BYTES));
    return scanner->status;
}

static enum saddle_status read_entities(struct gmsh_contents *contents, bool partitioned)
{
    for (int d = 0; d <= 3; d++)
        contents->entity_counts[d] =
            scanner_count(&contents->scanner, "entities", GMSH_MAX_ENTITIES, GMSH_RECORD_BYTES);
    for (int d = 0; d <= 3; d++) {
        TRY(ALLOCATE(contents->arena, contents->entities[d], contents->entity_counts[d]));
        for (int e = 0; e < contents->entity_counts[d]; e++)
            TRY(read_entity(contents, d, partitioned, &contents->entities[d][e]));
    }
    return SADDLE_OK;
}

enum saddle_status gmsh_read_entities_4(struct gmsh_contents *contents)
{
    scanner_begin_data(&contents->scanner);
    return read_entities(contents, false);
}

/* A partitioned mesh's elements belong to these entities, which so replace the others. */
enum saddle_status gmsh_read_partitioned_entities_4(struct gmsh_contents *contents)
{
    struct scanner *scanner = &contents->scanner;
    scanner_begin_data(scanner);
    scanner_size(scanner); /* the number of partitions */
    const int ghosts = scanner_count(scanner, "entities", GMSH_MAX_ENTITIES, GMSH_NUMBER_BYTES);
    skip_ints(scanner, 2 * ghosts);
    return read_entities(contents, true);
}
