/* Recognises a mesh file's format, and walks through the sections of an MSH file. */
#include "solver/mesh/foreign.h"
#include "solver/mesh/gmsh_contents.h"

#include <string.h>

#define SAVE_AS_MSH "Save the mesh from Gmsh in format 4.1 or 2.2."
#define CONVERT "`gmsh old.msh -save -format msh41 -o new.msh` converts it, and keeps its groups."

static enum saddle_status read_names(struct gmsh_contents *contents)
{
    struct scanner *scanner = &contents->scanner;
    contents->name_count = scanner_count(scanner, "names", GMSH_MAX_NAMES, GMSH_NUMBER_BYTES);
    TRY(ALLOCATE(contents->arena, contents->names, contents->name_count));
    for (int n = 0; n < contents->name_count && scanner->status == SADDLE_OK; n++) {
        const int dimension = scanner_int(scanner);
        const int tag = scanner_int(scanner);
        struct word name = scanner_line(scanner);
        if (name.size >= 2 && name.chars[0] == '"' && name.chars[name.size - 1] == '"')
            name = (struct word){name.chars + 1, name.size - 2};
        contents->names[n] = (struct gmsh_name){dimension, tag, name};
    }
    return SADDLE_OK;
}

/* Sections of the same kind may occur once only. All others are skipped. */
enum section_kind { NAMES, ENTITIES, PARTITIONED_ENTITIES, NODES, ELEMENTS, SECTION_KINDS };

static const struct section {
    const char *name;
    int version;
    enum section_kind kind;
    enum saddle_status (*read)(struct gmsh_contents *contents);
} sections[] = {
    {"PhysicalNames", 2, NAMES, read_names},
    {"Nodes", 2, NODES, gmsh_read_nodes_2},
    {"ParametricNodes", 2, NODES, gmsh_read_parametric_nodes_2},
    {"Elements", 2, ELEMENTS, gmsh_read_elements_2},
    {"PhysicalNames", 4, NAMES, read_names},
    {"Entities", 4, ENTITIES, gmsh_read_entities_4},
    {"PartitionedEntities", 4, PARTITIONED_ENTITIES, gmsh_read_partitioned_entities_4},
    {"Nodes", 4, NODES, gmsh_read_nodes_4},
    {"Elements", 4, ELEMENTS, gmsh_read_elements_4},
};

static const struct section *find_section(const struct gmsh_contents *contents)
{
    for (const struct section *known = sections; known < sections + COUNT_OF(sections); known++)
        if (known->version == contents->version && word_is(contents->scanner.section, known->name))
            return known;
    return NULL;
}

/* Moves to the next section, if there is one. Like Gmsh, ignores text between sections. */
static bool open_section(struct scanner *scanner)
{
    struct word word = scanner_word(scanner);
    while (word.size > 0 && word.chars[0] != '$')
        word = scanner_word(scanner);
    if (word.size > 0)
        scanner->section = (struct word){word.chars + 1, word.size - 1};
    return word.size > 0;
}

static enum saddle_status refuse_other_format(const struct scanner *scanner)
{
    const size_t size = (size_t)(scanner->end - scanner->start);
    TRY(foreign_refuse(scanner->start, size, scanner->error));
    return FAIL(scanner->error, SADDLE_INVALID_INPUT, "The mesh file is %s. " SAVE_AS_MSH,
                size == 0 ? "empty"
                          : "not a Gmsh mesh, which begins with $MeshFormat, nor a Medit one "
                            "(MeshVersionFormatted) or one of FreeFem++ (three counts)");
}

static enum saddle_status find_format(struct scanner *scanner)
{
    const struct word first = scanner_word(scanner);
    if (first.size == 0 || first.chars[0] != '$')
        return refuse_other_format(scanner);
    scanner->at = first.chars;
    while (open_section(scanner)) {
        if (word_is(scanner->section, "MeshFormat"))
            return SADDLE_OK;
        if (word_is(scanner->section, "NOD"))
            scanner_refuse(scanner, "MSH version 1 is not supported. " CONVERT);
        scanner_skip_section(scanner);
    }
    TRY(scanner->status);
    return refuse_other_format(scanner);
}

/* A binary file shows its byte order by the number 1. */
static void read_byte_order(struct scanner *scanner)
{
    scanner_begin_data(scanner);
    const int one = scanner_int(scanner);
    scanner->big_endian = one == 1 << 24;
    if (one != 1 && !scanner->big_endian)
        scanner_refuse(scanner, "the file claims to be binary but is not, or was changed by a "
                                "text editor. " SAVE_AS_MSH);
}

static enum saddle_status read_format(struct gmsh_contents *contents)
{
    struct scanner *scanner = &contents->scanner;
    TRY(find_format(scanner));
    const double version = scanner_real(scanner);
    const bool binary = scanner_int(scanner) != 0;
    const int width = scanner_int(scanner);
    contents->version = version >= 2 && version < 2.25 ? 2 : 4;
    if (contents->version == 4 && !(version > 4.05 && version < 4.15))
        scanner_refuse(scanner, "MSH version %.1f is not supported. %s",
                       version > 0 && version < 100 ? version : 0,
                       version == 3 || version == 4 ? CONVERT : SAVE_AS_MSH);
    /* The width is that of a real in version 2, and of a count in version 4. */
    if (binary && width != 8 && !(width == 4 && contents->version == 4))
        scanner_refuse(scanner, "a data size of %d bytes is not supported. " SAVE_AS_MSH, width);
    scanner->size_width = contents->version == 4 && width == 8 ? 8 : 4;
    scanner->has_binary = binary;
    if (binary)
        read_byte_order(scanner);
    scanner_end_section(scanner);
    return scanner->status;
}

static enum saddle_status read_sections(struct gmsh_contents *contents)
{
    struct scanner *scanner = &contents->scanner;
    bool seen[SECTION_KINDS] = {false};
    while (open_section(scanner)) {
        const struct section *section = find_section(contents);
        if (!section) {
            scanner_skip_section(scanner);
        } else if (seen[section->kind]) {
            scanner_refuse(scanner, "$%s occurs twice. Save one mesh to a file.", section->name);
        } else {
            seen[section->kind] = true;
            TRY(section->read(contents));
            scanner_end_section(scanner);
        }
    }
    if (!seen[ELEMENTS])
        scanner_refuse(scanner, "the file ends with no $Elements, so it has no cells. It is "
                                "truncated, or was saved before meshing.");
    return scanner->status;
}

static enum saddle_status read_contents(struct gmsh_contents *contents, const char *bytes,
                                        size_t size)
{
    /* UTF-8 is read in place, since binary data may follow. */
    size_t mark_size = 0;
    if (text_detect(bytes, size, &mark_size) != TEXT_UTF8) {
        struct text text;
        if (mark_size == 0) /* its zeros may be those of binary numbers */
            TRY(foreign_refuse(bytes, size, contents->arena->error));
        TRY(text_decode(contents->arena, bytes, size, "The mesh file", &text));
        bytes = text.chars;
        size = text.size;
        mark_size = 0;
    }
    contents->scanner = (struct scanner){.start = bytes + mark_size,
                                         .at = bytes + mark_size,
                                         .end = bytes + size,
                                         .section_mark = "",
                                         .error = contents->arena->error};
    const bool is_medit = medit_recognize(contents->scanner);
    if (is_medit || freefem_recognize(contents->scanner)) {
        contents->version = 2;
        contents->other_format = is_medit ? "Medit" : "FreeFem++";
        return is_medit ? medit_read(contents) : freefem_read(contents);
    }
    contents->scanner.section_mark = "$";
    TRY(read_format(contents));
    return read_sections(contents);
}

enum saddle_status gmsh_read(struct arena *arena, const void *bytes, size_t size,
                             struct gmsh_file *file)
{
    struct arena scratch = arena_sibling(arena);
    struct gmsh_contents contents = {.arena = &scratch};
    enum saddle_status status = read_contents(&contents, size ? bytes : "", size);
    const char *version = contents.version == 2 ? "2.2" : "4.1";
    *file = (struct gmsh_file){.version = contents.other_format ? contents.other_format : version,
                               .binary = contents.scanner.has_binary};
    if (status == SADDLE_OK)
        status = gmsh_assemble(&contents, arena, file);
    arena_release(&scratch);
    return status;
}
