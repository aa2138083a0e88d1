/* Uploading a mesh. The body goes to a file as it comes, and another thread reads and judges it. */
#include "schema/spec.h"
#include "server/http/handlers.h"
#include "server/http/reply.h"
#include "server/http/slips.h"
#include "server/store/meshes.h"
#include "server/store/space.h"
#include "solver/mesh/gmsh.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { NAME_MAX_BYTES = 255 };

struct verdict {
    char *summary; /* NULL if the mesh is refused */
    struct saddle_error error;
    const char *slip; /* a likelier cause than that error, or NULL */
};

static void release_verdict(void *state)
{
    free(((struct verdict *)state)->summary);
}

static char *summarize(const struct gmsh_file *file, const struct mesh *mesh)
{
    cJSON *summary = cJSON_CreateObject();
    cJSON_AddNumberToObject(summary, "dimension", mesh->dimension);
    cJSON_AddNumberToObject(summary, "vertices", mesh->vertex_count);
    cJSON_AddNumberToObject(summary, "cells", mesh->cell_count);
    cJSON_AddNumberToObject(summary, "measure", mesh->measure);
    cJSON_AddNumberToObject(summary, "h", mesh->h);
    cJSON *boundaries = cJSON_AddArrayToObject(summary, "boundaries");
    for (int i = 0; i < mesh->boundary_count; i++)
        cJSON_AddNumberToObject(
            spec_add_group(boundaries, mesh->boundaries[i].name, mesh->boundaries[i].tag), "facets",
            mesh->boundaries[i].facet_count);
    cJSON *regions = cJSON_AddArrayToObject(summary, "regions");
    for (const struct mesh_region *region = mesh->regions;
         region < mesh->regions + mesh->region_count; region++)
        cJSON_AddNumberToObject(spec_add_group(regions, region->name, region->tag), "cells",
                                region->cell_count);
    cJSON *warnings = cJSON_AddArrayToObject(summary, "warnings");
    for (int i = 0; i < file->warning_count; i++)
        cJSON_AddItemToArray(warnings, cJSON_CreateString(file->warnings[i]));
    for (int i = 0; i < mesh->warning_count; i++)
        cJSON_AddItemToArray(warnings, cJSON_CreateString(mesh->warnings[i]));
    char *text = json_print(summary);
    cJSON_Delete(summary);
    return text;
}

static void judge(struct request *request)
{
    struct verdict *verdict = request->state;
    struct staged_file *upload = &request->upload;
    struct buffer bytes = {0};
    if (upload->path && !upload->failure &&
        !buffer_read_file(&bytes, upload->path, SPEC_MAX_MESH_BYTES))
        upload->failure = errno;

    struct arena arena = {.error = &verdict->error};
    struct gmsh_file file;
    struct mesh *mesh = NULL;
    if (!upload->failure &&
        gmsh_read(&arena, buffer_text(&bytes), bytes.length, &file) == SADDLE_OK &&
        gmsh_create_mesh(&arena, &file, &mesh) == SADDLE_OK) {
        verdict->summary = summarize(&file, mesh);
        staged_sync(upload);
    } else {
        verdict->slip = slip_in_sending(&bytes);
    }
    arena_release(&arena);
    buffer_release(&bytes);
}

static void refuse(struct request *request, const char *message)
{
    cJSON *members = cJSON_CreateObject(), *fault = cJSON_CreateObject();
    cJSON_AddStringToObject(fault, "pointer", "");
    cJSON_AddStringToObject(fault, "detail", message);
    cJSON_AddItemToArray(cJSON_AddArrayToObject(members, "errors"), fault);
    reply_problem_with(request, PROBLEM_INVALID_MESH, message, members);
}

static void keep(struct request *request)
{
    struct store *store = request->server->store;
    const struct verdict *verdict = request->state;
    if (request->upload.failure) {
        store_fail(store, request->upload.failure, "cannot store the mesh");
        return;
    }
    if (!verdict->summary) {
        refuse(request, verdict->slip ? verdict->slip : verdict->error.message);
        return;
    }
    store_begin(store, true);
    if (store->failure == STORE_LOCKED)
        return; /* the file is kept for the next try */
    request->record.id = meshes_add(store, request_parameter(request, "name"), request->caller.name,
                                    verdict->summary);
    staged_publish(&request->upload, store, FILE_MESH, request->record.id);
    space_require(store, 0); /* others may have filled the allowance meanwhile */
    /* At once: after a rollback, the next upload gets the same id and so the same path. */
    staged_release(&request->upload, store_commit(store));
    reply_created(request);
}

void handle_upload(struct request *request)
{
    const char *name = request_parameter(request, "name");
    if (name && strlen(name) > NAME_MAX_BYTES) {
        reply_problem(request, PROBLEM_BAD_PARAMETER, "`name` may have %d bytes.", NAME_MAX_BYTES);
        return;
    }
    request_keep(request, sizeof(struct verdict), release_verdict);
    request_offload(request, request->received, judge, keep);
}
