#include "tests/unit/msh_writer.h"

#include "tests/unit/check.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct writer {
    FILE *out;
    struct msh_style style;
    const struct saddle_mesh *mesh;
};

static void put_bits(const struct writer *writer, uint64_t bits, int width)
{
    for (int i = 0; i < width; i++)
        fputc((int)(bits >> 8 * (writer->style.big_endian ? width - 1 - i : i) & 0xFF),
              writer->out);
}

/* Each letter of `kinds` takes an int: i writes it as an int, s as a count or tag, r as a real. */
static void put(const struct writer *writer, const char *kinds, const int *values)
{
    const int size_width = writer->style.version == 4 && !writer->style.narrow ? 8 : 4;
    for (int i = 0; kinds[i]; i++) {
        if (!writer->style.binary)
            fprintf(writer->out, "%d ", values[i]);
        else if (kinds[i] == 'r')
            put_bits(writer, 0, 8);
        else
            put_bits(writer, (uint64_t)values[i], kinds[i] == 's' ? size_width : 4);
    }
}

#define PUT(writer, kinds, ...) put(writer, kinds, (const int[16]){__VA_ARGS__})

static void end_line(const struct writer *writer)
{
    if (!writer->style.binary)
        fputc('\n', writer->out);
}

static void end_section(const struct writer *writer, const char *name)
{
    fprintf(writer->out, "%s$End%s\n", writer->style.binary ? "\n" : "", name);
}

static int node_tag(int vertex)
{
    return 10 + 3 * vertex;
}

static void put_position(const struct writer *writer, int vertex)
{
    const int dimension = writer->mesh->dimension;
    for (int axis = 0; axis < 3; axis++) {
        const double x = axis < dimension ? writer->mesh->vertices[vertex * dimension + axis] : 0;
        uint64_t bits = 0;
        memcpy(&bits, &x, sizeof bits);
        if (writer->style.binary)
            put_bits(writer, bits, 8);
        else
            fprintf(writer->out, "%.17g ", x);
    }
}

static void put_nodes_2(const struct writer *writer)
{
    const char *name = writer->style.parametric ? "ParametricNodes" : "Nodes";
    fprintf(writer->out, "$%s\n%d\n", name, writer->mesh->vertex_count);
    for (int v = writer->mesh->vertex_count - 1; v >= 0; v--) {
        PUT(writer, "s", node_tag(v));
        put_position(writer, v);
        PUT(writer, writer->style.parametric ? "iirr" : "", 2, 1);
        end_line(writer);
    }
    end_section(writer, name);
}

static void put_nodes_4(const struct writer *writer)
{
    const int count = writer->mesh->vertex_count;
    fputs("$Nodes\n", writer->out);
    PUT(writer, "ssss", 1, count, node_tag(0), node_tag(count - 1));
    end_line(writer);
    PUT(writer, "iiis", 2, 1, writer->style.parametric, count);
    for (int v = count - 1; v >= 0; v--) {
        end_line(writer);
        PUT(writer, "s", node_tag(v));
    }
    end_line(writer);
    for (int v = count - 1; v >= 0; v--) {
        put_position(writer, v);
        PUT(writer, writer->style.parametric ? "rr" : "", 0);
        end_line(writer);
    }
    end_section(writer, "Nodes");
}

/* One entity for each boundary, with a tag 100 above the group's. */
static void put_entities(const struct writer *writer)
{
    const struct saddle_mesh *mesh = writer->mesh;
    int counts[4] = {1};
    counts[mesh->dimension - 1] = mesh->boundary_count;
    fputs("$Entities\n", writer->out);
    put(writer, "ssss", counts);
    end_line(writer);
    PUT(writer, "irrrsi", 1, 0, 0, 0, 1, 3);
    end_line(writer);
    for (int b = mesh->boundary_count - 1; b >= 0; b--) {
        PUT(writer, "irrrrrr", 100 + mesh->boundaries[b].tag);
        PUT(writer, "sisii", 1, mesh->boundaries[b].tag, 2, 1, -1);
        end_line(writer);
    }
    end_section(writer, "Entities");
}

static void put_block(const struct writer *writer, int dimension, int tag, const int *vertices,
                      int count)
{
    const int type = 1 << (dimension - 1);
    if (writer->style.version == 4) {
        PUT(writer, "iiis", dimension, 100 + tag, type, count);
        end_line(writer);
    } else if (writer->style.binary) {
        PUT(writer, "iii", type, count, 2);
    }
    for (int e = 0; e < count; e++) {
        PUT(writer, "s", e + 1);
        if (writer->style.version == 2) {
            PUT(writer, writer->style.binary ? "" : "ii", type, 2);
            PUT(writer, "ii", tag, 100 + tag);
        }
        for (int v = 0; v <= dimension; v++)
            PUT(writer, "s", node_tag(*vertices++));
        end_line(writer);
    }
}

static void put_elements(const struct writer *writer)
{
    const struct saddle_mesh *mesh = writer->mesh;
    int count = mesh->cell_count;
    for (int b = 0; b < mesh->boundary_count; b++)
        count += mesh->boundaries[b].facet_count;
    fputs("$Elements\n", writer->out);
    if (writer->style.version == 2) {
        fprintf(writer->out, "%d\n", count);
    } else {
        PUT(writer, "ssss", mesh->boundary_count + 1, count, 1, count);
        end_line(writer);
    }
    for (int b = mesh->boundary_count - 1; b >= 0; b--)
        put_block(writer, mesh->dimension - 1, mesh->boundaries[b].tag, mesh->boundaries[b].facets,
                  mesh->boundaries[b].facet_count);
    put_block(writer, mesh->dimension, 3, mesh->cells, mesh->cell_count);
    end_section(writer, "Elements");
}

static void put_header(const struct writer *writer)
{
    const struct msh_style style = writer->style;
    fprintf(writer->out, "$MeshFormat\n%s %d %d\n", style.version == 2 ? "2.2" : "4.1",
            style.binary, style.narrow ? 4 : 8);
    PUT(writer, style.binary ? "i" : "", 1);
    end_section(writer, "MeshFormat");

    /* The cells' group shares its tag with the first boundary, since tags are per dimension. */
    const struct saddle_mesh *mesh = writer->mesh;
    fprintf(writer->out, "$PhysicalNames\n2\n%d %d \"%s\"\n%d 3 \"fluid\"\n$EndPhysicalNames\n",
            mesh->dimension - 1, mesh->boundaries[0].tag, mesh->boundaries[0].name,
            mesh->dimension);
    fputs("$Private\n$Nodes $EndPrivateer ", writer->out);
    PUT(writer, "ir", -1);
    end_section(writer, "Private");
}

struct text msh_write(struct arena *arena, const struct saddle_mesh *mesh, struct msh_style style)
{
    struct text file = {0};
    const struct writer writer = {open_memstream(&file.chars, &file.size), style, mesh};
    assert_non_null(writer.out);
    put_header(&writer);
    if (style.version == 4) {
        put_entities(&writer);
        put_nodes_4(&writer);
    } else {
        put_nodes_2(&writer);
    }
    put_elements(&writer);
    fclose(writer.out);
    assert_ok(arena_defer(arena, free, file.chars));
    return file;
}
