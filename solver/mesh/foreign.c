#include "solver/mesh/foreign.h"

#include <string.h>
#include <strings.h>

enum { HEAD_BYTES = 65536, STL_HEADER_BYTES = 84, STL_FACET_BYTES = 50 };

/* Each command was run with Gmsh 4.8 or meshio 5.0, and its result read back. */
#define CELLS_ONLY(extension)                                                                      \
    "No conversion keeps its boundary names. `meshio convert part." extension                      \
    " part.msh -o gmsh22 -a` "                                                                     \
    "keeps the cells; then name the boundaries by tests in `domain.boundaries`"
#define STL                                                                                        \
    "an STL surface, which has no cells and no boundary names, so no conversion keeps any. To "    \
    "fill "                                                                                        \
    "it, write `Merge \"part.stl\"; Surface Loop(1) = Surface{:}; Volume(1) = {1};` in part.geo, " \
    "and "                                                                                         \
    "run `gmsh -3 part.geo`"
#define EXODUS "an Exodus file. " CELLS_ONLY("e")
#define ABAQUS                                                                                     \
    "an Abaqus file. `meshio convert -s part.inp part.mesh` keeps its sets of boundary elements "  \
    "by number; no conversion keeps their names, or a *SURFACE"
#define GEO "a .geo script, which must first be meshed with `gmsh -2` or `gmsh -3`"
#define BINARY_MEDIT                                                                               \
    "a binary Medit file. `meshio convert part.meshb part.mesh` makes it text, and keeps its "     \
    "labels"
#define BEGINS(text) .start = (text), .start_size = sizeof(text) - 1

/* The first that fits counts. */
static const struct format {
    const char *description;
    const char *start;
    size_t start_size;
    const char *holds; /* somewhere near the start, in any letter case */
} formats[] = {
    {"compressed, and must first be unpacked", BEGINS("\x1F\x8B")},
    {"compressed, and must first be unpacked", BEGINS("PK")},
    {BINARY_MEDIT, BEGINS("\1\0\0\0")},
    {EXODUS, BEGINS("CDF")},
    {EXODUS, BEGINS("\x89HDF"), .holds = "num_dim"},
    {"an HDF5 file, such as holds the data of an XDMF mesh. For that, "
     "`meshio convert part.xdmf part.msh -o gmsh22 -a` keeps the cells, and no conversion keeps "
     "boundary names: give them by tests in `domain.boundaries`",
     BEGINS("\x89HDF")},
    {"a VTK file. " CELLS_ONLY("vtk"), .holds = "# vtk DataFile"},
    {"a VTK file. " CELLS_ONLY("vtu"), .holds = "<VTKFile"},
    {"an XDMF file. If Gmsh made the mesh, give its .msh instead. " CELLS_ONLY("xdmf"),
     .holds = "<Xdmf"},
    {"a Netgen file. `meshio convert part.vol part.mesh` keeps its boundaries by number; no "
     "conversion keeps their names",
     .holds = "mesh3d"},
    {ABAQUS, .holds = "\n*Element"},
    {"a DOLFIN XML file. " CELLS_ONLY("xml"), .holds = "<dolfin"},
    {"an I-DEAS universal file. `gmsh part.unv -save -format msh41 -o part.msh` converts it, and "
     "keeps its boundary names",
     .holds = "\n  2411"},
    {STL, .holds = "facet normal"},
    {GEO, .holds = "Point("},
    {GEO, .holds = "Point ("},
    {GEO, .holds = "SetFactory"},
    {GEO, .holds = "Physical "},
};

static bool holds(const char *bytes, size_t size, const char *text)
{
    const size_t length = strlen(text);
    for (size_t at = 0; at + length <= size && at < HEAD_BYTES; at++)
        if (strncasecmp(bytes + at, text, length) == 0)
            return true;
    return false;
}

static bool fits(const struct format *format, const char *bytes, size_t size)
{
    return (!format->start || (size >= format->start_size &&
                               memcmp(bytes, format->start, format->start_size) == 0)) &&
           (!format->holds || holds(bytes, size, format->holds));
}

/* It has no mark, but its size follows from its count of facets. */
static bool is_binary_stl(const char *bytes, size_t size)
{
    uint64_t facets = 0;
    for (int i = 1; i <= 4 && size > STL_HEADER_BYTES; i++)
        facets = facets << 8 | (unsigned char)bytes[STL_HEADER_BYTES - i];
    return facets > 0 && size == STL_HEADER_BYTES + STL_FACET_BYTES * facets;
}

enum saddle_status foreign_refuse(const char *bytes, size_t size, struct saddle_error *error)
{
    const char *description = is_binary_stl(bytes, size) ? STL : NULL;
    for (int f = 0; f < COUNT_OF(formats) && !description; f++)
        if (fits(&formats[f], bytes, size))
            description = formats[f].description;
    return description ? FAIL(error, SADDLE_INVALID_INPUT, "The mesh file is %s.", description)
                       : SADDLE_OK;
}
