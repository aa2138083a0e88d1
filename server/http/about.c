/* Routes about the server itself, and the files built into it. */
#include "schema/study.h"
#include "server/http/handlers.h"
#include "server/http/reply.h"
#include "solver/base/status.h"

#include <string.h>

enum { NAME_SIZE = 256 };

static const struct {
    const char *extension, *media_type;
} media_types[] = {
    {".html", "text/html"},    {".js", "text/javascript"}, {".css", "text/css"},
    {".svg", "image/svg+xml"}, {".png", "image/png"},      {".json", MEDIA_JSON},
    {".woff2", "font/woff2"},
};

static void reply_embedded(struct request *request, const struct embedded_file *file)
{
    const char *extension = strrchr(file->name, '.');
    const char *media_type = "text/plain"; /* the sources that the manual links to */
    for (int i = 0; extension && i < COUNT_OF(media_types); i++)
        if (strcmp(extension, media_types[i].extension) == 0)
            media_type = media_types[i].media_type;
    reply(request, MHD_HTTP_OK, media_type,
          MHD_create_response_from_buffer(file->size, (void *)file->bytes, MHD_RESPMEM_PERSISTENT));
}

/* A path is only ever looked up in the built-in table, so ".." leads nowhere. */
const struct embedded_file *page_file(const char *path)
{
    char name[NAME_SIZE];
    if (strcmp(path, "/") == 0)
        path = "/index.html";
    else if (strcmp(path, "/manual/") == 0 || strcmp(path, "/manual") == 0)
        path = "/manual/index.html";
    snprintf(name, sizeof name, "web%s", path);
    return embedded_find(name);
}

void handle_page(struct request *request)
{
    /* The manual's links are relative, so its address must end with a slash. */
    if (strcmp(request->path, "/manual") == 0) {
        reply(request, MHD_HTTP_MOVED_PERMANENTLY, NULL,
              MHD_create_response_from_buffer(0, NULL, MHD_RESPMEM_PERSISTENT));
        reply_header(request, "Location", "manual/");
        return;
    }
    reply_embedded(request, page_file(request->path));
}

void handle_openapi(struct request *request)
{
    reply_embedded(request, embedded_find("schema/openapi.json"));
}

void handle_examples(struct request *request)
{
    reply_json(request, spec_examples());
}

void handle_schema(struct request *request)
{
    reply_json(request, spec_schema());
}

void handle_health(struct request *request)
{
    if (request->server->store->damaged) {
        reply_problem(request, PROBLEM_DAMAGED,
                      "The database is damaged. The server's log says how to restore it.");
        return;
    }
    cJSON *health = cJSON_CreateObject();
    cJSON_AddStringToObject(health, "status", "ok");
    cJSON_AddStringToObject(health, "version", saddle_version());
    reply_json(request, health);
}

void handle_whoami(struct request *request)
{
    const struct server *server = request->server;
    const struct {
        const char *name;
        double value;
    } limits[] = {
        {"body_bytes", JSON_MAX_BYTES},
        {"mesh_bytes", SPEC_MAX_MESH_BYTES},
        {"study_jobs", STUDY_MAX_JOBS},
        {"queued_jobs", server->limits.queued_jobs},
        {"streams", server->limits.streams},
        {"stored_bytes", (double)server->store->allowance},
        {"seconds", server->limits.job_seconds},
        {"memory_mb", server->queue->capacity.memory_mb},
        {"workers", server->queue->capacity.workers},
        {"cores", server->queue->capacity.cores},
    };
    cJSON *caller = cJSON_CreateObject();
    cJSON_AddStringToObject(caller, "name", request->caller.name);
    cJSON_AddBoolToObject(caller, "admin", request->caller.admin);
    cJSON_AddBoolToObject(caller, "login", request->login);
    cJSON_AddStringToObject(caller, "version", saddle_version());
    cJSON *object = cJSON_AddObjectToObject(caller, "limits");
    for (int i = 0; i < COUNT_OF(limits); i++)
        cJSON_AddNumberToObject(object, limits[i].name, limits[i].value);
    reply_json(request, caller);
}
