#include "schema/domain.h"

#include "solver/base/text.h"
#include "solver/mesh/gmsh.h"

#include <errno.h>
#include <string.h>

void spec_cache_release(struct spec_cache *cache)
{
    cJSON_Delete(cache->source);
    cJSON_Delete(cache->faults);
    cJSON_Delete(cache->warnings);
    arena_release(&cache->arena);
    *cache = (struct spec_cache){0};
}

const char *domain_id_text(struct reader *reader, const cJSON *id)
{
    char number[JSON_NUMBER_SIZE];
    if (cJSON_IsNumber(id))
        return reader_copy(reader, json_format_number(id->valuedouble, number));
    return cJSON_IsString(id) ? reader_copy(reader, id->valuestring) : NULL;
}

static bool load_upload(struct reader *reader, const cJSON *json, struct buffer *bytes)
{
    const struct spec_context *context = reader->context;
    const char *id = domain_id_text(reader, json);
    if (!id)
        return reader_expected(reader, "the id that POST /v1/meshes gave", json);
    if (!context->load_mesh)
        reader_fault(reader,
                     "An id names a mesh on a server. Here give the mesh's path as \"file\".");
    else if (context->load_mesh(context->user, id, bytes))
        return true;
    else
        reader_fault(reader, "There is no mesh %s. GET /v1/meshes lists them, and POST adds one.",
                     text_quote(id, strlen(id)).chars);
    return false;
}

bool domain_load_file(struct reader *reader, const cJSON *json, struct buffer *bytes)
{
    if (!reader->context->directory) {
        reader_fault(reader, "A server reads no files for a spec. Upload the mesh with POST "
                             "/v1/meshes, and give its \"id\".");
        return false;
    }
    if (!cJSON_IsString(json))
        return reader_expected(reader, "the path of a mesh file", json);
    struct buffer path = {0};
    if (json->valuestring[0] != '/')
        buffer_printf(&path, "%s/", reader->context->directory);
    buffer_add(&path, json->valuestring);
    const bool loaded = buffer_read_file(bytes, path.text, SPEC_MAX_MESH_BYTES);
    if (!loaded && errno == EFBIG)
        reader_fault(reader, "A mesh file has at most %d MB. Take a coarser mesh, and more levels.",
                     SPEC_MAX_MESH_BYTES >> 20);
    else if (!loaded)
        reader_fault(reader, "Cannot read %.400s: %m. A path is relative to the spec.", path.text);
    buffer_release(&path);
    return loaded;
}

static void add_warnings(struct reader *reader, const char *const *warnings, int count)
{
    for (int i = 0; i < count; i++)
        reader_warn(reader, "%s", warnings[i]);
}

static void check_creation(struct reader *reader, struct spec_cache *cache,
                           enum saddle_status status)
{
    if (status != SADDLE_OK) {
        cache->mesh = NULL;
        reader_fault(reader, "%s", cache->error.message);
    }
}

static void read_gmsh(struct reader *reader, const struct mesh_source *source,
                      struct spec_cache *cache)
{
    struct buffer bytes = {0};
    struct gmsh_file file;
    const cJSON *given = source->id ? source->id : source->file;
    reader_enter(reader, given->string);
    if (source->id ? load_upload(reader, source->id, &bytes)
                   : domain_load_file(reader, source->file, &bytes)) {
        if (gmsh_read(&cache->arena, buffer_text(&bytes), bytes.length, &file) == SADDLE_OK) {
            add_warnings(reader, file.warnings, file.warning_count);
            cache->input = file.mesh;
            cache->patches = file.patches;
            check_creation(reader, cache, gmsh_create_mesh(&cache->arena, &file, &cache->mesh));
        } else {
            reader_fault(reader, "%s", cache->error.message);
        }
    }
    buffer_release(&bytes);
}

static void fill_cache(const struct reader *outer, struct spec_cache *cache)
{
    const struct mesh_source *source = &outer->draft->source;
    cache->arena.error = &cache->error;
    struct reader reader = {.faults = cache->faults = cJSON_CreateArray(),
                            .warnings = cache->warnings = cJSON_CreateArray(),
                            .arena = &cache->arena,
                            .context = outer->context};
    buffer_add(&reader.pointer, buffer_text(&outer->pointer));
    const bool is_inline = source->vertices || source->cells;
    if ((source->id != NULL) + (source->file != NULL) + is_inline != 1)
        reader_fault(&reader,
                     "A mesh comes from exactly one of \"id\" (an upload), \"file\" (on the "
                     "command line), or \"vertices\" with \"cells\".");
    else if (!is_inline)
        read_gmsh(&reader, source, cache);
    else if (domain_read_inline(&reader, source, cache))
        check_creation(&reader, cache, mesh_create(&cache->arena, &cache->input, &cache->mesh));
    buffer_release(&reader.pointer);
}

static cJSON *source_json(const struct mesh_source *source)
{
    const cJSON *parts[] = {source->id, source->file, source->vertices, source->cells,
                            source->cells ? source->boundaries : NULL};
    cJSON *list = cJSON_CreateArray();
    for (int i = 0; i < COUNT_OF(parts); i++)
        cJSON_AddItemToArray(list, parts[i] ? cJSON_Duplicate(parts[i], true) : cJSON_CreateNull());
    return list;
}

static void release_cache(void *cache)
{
    spec_cache_release(cache);
}

static const struct spec_cache *cached_mesh(struct reader *reader)
{
    struct spec_cache *cache = reader->context->cache;
    if (!cache) {
        cache = reader_take(reader, 1, sizeof *cache);
        if (arena_defer(reader->arena, release_cache, cache) != SADDLE_OK)
            abort_out_of_memory();
        fill_cache(reader, cache);
        return cache;
    }
    cJSON *source = source_json(&reader->draft->source);
    if (json_equal(source, cache->source)) {
        cJSON_Delete(source);
    } else {
        spec_cache_release(cache);
        cache->source = source;
        fill_cache(reader, cache);
    }
    return cache;
}

static void take_user_mesh(struct reader *reader)
{
    const struct spec_cache *cache = cached_mesh(reader);
    const cJSON *item;
    cJSON_ArrayForEach (item, cache->faults)
        reader_fault_at(reader, json_get_string(item, "pointer"), json_get_string(item, "detail"));
    cJSON_ArrayForEach (item, cache->warnings)
        reader_warn(reader, "%s", item->valuestring);
    reader->mesh = cache->mesh;
    reader->listed_cells = cache->listed_cells;
    reader->draft->job.domain.mesh = cache->mesh ? &cache->input : NULL;
    reader->draft->job.patches = &cache->patches;
}

void domain_finish(struct reader *reader)
{
    struct saddle_domain *domain = &reader->draft->job.domain;
    const struct mesh_source *source = &reader->draft->source;
    if (!domain->type && reader_type_is_faulty(reader, buffer_text(&reader->pointer))) {
        /* A mesh that is not there: the checks that need to know the domain are skipped. */
        domain->type = SADDLE_MESH;
        return;
    }
    if (!domain->type && (source->id || source->file || source->vertices || source->cells))
        domain->type = SADDLE_MESH;
    job_complete_domain(domain);
    struct mesh *mesh;
    if (domain->type == SADDLE_MESH)
        take_user_mesh(reader);
    else if (mesh_of_domain(reader->arena, domain, &mesh) == SADDLE_OK)
        reader->mesh = mesh;
    else
        reader_fault(reader, "%s", reader->arena->error->message);
    reader->drawn_mesh = reader->mesh;
    if (reader->mesh && (source->boundaries || source->regions))
        domain_read_names(reader);
    reader->draft->job.named_mesh = reader->mesh;
}
