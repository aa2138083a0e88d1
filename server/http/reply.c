#include "server/http/reply.h"

#include "server/http/routes.h"

#include <string.h>

#define POLICY                                                                                     \
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data: blob:; "        \
    "connect-src 'self'; font-src 'self'; base-uri 'none'; form-action 'none'; "                   \
    "frame-ancestors 'none'"

static const struct {
    unsigned status;
    const char *code, *title;
    const char *header, *value;
} problems[] = {
    [PROBLEM_MALFORMED_JSON] = {400, "malformed-json", "The body is not JSON", NULL, NULL},
    [PROBLEM_BAD_PARAMETER] = {400, "bad-parameter", "A parameter is wrong", NULL, NULL},
    [PROBLEM_UNAUTHORIZED] = {401, "unauthorized", "A token is needed", "WWW-Authenticate",
                              "Bearer realm=\"saddle\""},
    [PROBLEM_FORBIDDEN] = {403, "forbidden", "This is someone else's", NULL, NULL},
    [PROBLEM_FOREIGN_SITE] = {403, "foreign-site", "The request is from another site", NULL, NULL},
    [PROBLEM_NOT_FOUND] = {404, "not-found", "Not found", NULL, NULL},
    [PROBLEM_METHOD] = {405, "method-not-allowed", "The route has no such method", NULL, NULL},
    [PROBLEM_NOT_ACCEPTABLE] = {406, "not-acceptable", "Every format is refused", NULL, NULL},
    [PROBLEM_CONFLICT] = {409, "conflict", "Not in its present state", NULL, NULL},
    [PROBLEM_TOO_LARGE] = {413, "too-large", "The body is too large", NULL, NULL},
    [PROBLEM_INVALID_SPEC] = {422, "invalid-spec", "The spec cannot be run", NULL, NULL},
    [PROBLEM_INVALID_MESH] = {422, "invalid-mesh", "The mesh cannot be used", NULL, NULL},
    [PROBLEM_KEY_REUSED] = {422, "key-reused", "The key was used for something else", NULL, NULL},
    [PROBLEM_TOO_MANY_JOBS] = {422, "too-many-jobs", "Too much for one table", NULL, NULL},
    [PROBLEM_QUEUE_FULL] = {429, "queue-full", "Too many queued jobs", "Retry-After", "30"},
    [PROBLEM_TOO_MANY_STREAMS] = {429, "too-many-streams", "Too many streams", "Retry-After", "5"},
    [PROBLEM_INTERNAL] = {500, "internal", "The server failed", NULL, NULL},
    [PROBLEM_DAMAGED] = {500, "damaged", "Stored data is damaged", NULL, NULL},
    [PROBLEM_LOCKED] = {503, "database-locked", "The database is locked", "Retry-After", "5"},
    [PROBLEM_STOPPING] = {503, "stopping", "The server is stopping", "Retry-After", "5"},
    [PROBLEM_STORAGE_FULL] = {507, "storage-full", "The storage is full", NULL, NULL},
    [PROBLEM_NO_MODEL] = {400, "ModelNotFound", NULL, NULL, NULL},
    [PROBLEM_UNSUPPORTED] = {400, "UnsupportedFeature", NULL, NULL, NULL},
    [PROBLEM_NO_OUTPUT] = {500, "InvalidOutput", NULL, NULL, NULL},
};

void reply(struct request *request, unsigned status, const char *media_type,
           struct MHD_Response *response)
{
    if (request->response)
        MHD_destroy_response(request->response);
    request->status = status;
    request->response = response;
    if (media_type)
        reply_header(request, "Content-Type", "%s%s", media_type,
                     strncmp(media_type, "text/", strlen("text/")) == 0 ? "; charset=utf-8" : "");
    MHD_add_response_header(response, "Content-Security-Policy", POLICY);
    MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
    MHD_add_response_header(response, "Referrer-Policy", "same-origin");
    MHD_add_response_header(response, "Cache-Control", "no-store");
}

void reply_buffer(struct request *request, unsigned status, const char *media_type,
                  struct buffer *body)
{
    if (strstr(media_type, "json") && body->length && body->text[body->length - 1] != '\n')
        buffer_add(body, "\n"); /* for terminals */
    const size_t size = body->length;
    reply(request, status, media_type,
          MHD_create_response_from_buffer(size, buffer_take(body), MHD_RESPMEM_MUST_FREE));
}

static void reply_tree(struct request *request, unsigned status, const char *media_type,
                       cJSON *tree)
{
    struct buffer body = {0};
    json_write(&body, tree);
    cJSON_Delete(tree);
    reply_buffer(request, status, media_type, &body);
}

void reply_json(struct request *request, cJSON *body)
{
    reply_tree(request, MHD_HTTP_OK, MEDIA_JSON, body);
}

void reply_empty(struct request *request)
{
    reply(request, MHD_HTTP_NO_CONTENT, NULL,
          MHD_create_response_from_buffer(0, NULL, MHD_RESPMEM_PERSISTENT));
}

void reply_header(struct request *request, const char *name, const char *format, ...)
{
    struct buffer value = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&value, format, arguments);
    va_end(arguments);
    MHD_add_response_header(request->response, name, buffer_text(&value));
    buffer_release(&value);
}

/* What the protocol has no type for keeps our own code. */
static void reply_umbridge_error(struct request *request, enum problem problem, const char *detail)
{
    const bool is_input = problem == PROBLEM_MALFORMED_JSON || problem == PROBLEM_BAD_PARAMETER ||
                          problem == PROBLEM_INVALID_SPEC;
    const char *type = problems[problem == PROBLEM_NOT_FOUND ? PROBLEM_NO_MODEL : problem].code;
    cJSON *document = cJSON_CreateObject(), *error = cJSON_AddObjectToObject(document, "error");
    cJSON_AddStringToObject(error, "type", is_input ? "InvalidInput" : type);
    cJSON_AddStringToObject(error, "message", detail);
    reply_tree(request, is_input ? MHD_HTTP_BAD_REQUEST : problems[problem].status, MEDIA_JSON,
               document);
    if (problem == PROBLEM_UNAUTHORIZED)
        reply_header(request, "WWW-Authenticate", "Basic realm=\"saddle\"");
}

static void reply_document(struct request *request, enum problem problem, const char *detail,
                           cJSON *members)
{
    char type[64];
    snprintf(type, sizeof type, "urn:saddle:problem:%s", problems[problem].code);
    cJSON *document = cJSON_CreateObject();
    cJSON_AddStringToObject(document, "type", type);
    cJSON_AddStringToObject(document, "title", problems[problem].title);
    cJSON_AddNumberToObject(document, "status", problems[problem].status);
    cJSON_AddStringToObject(document, "code", problems[problem].code);
    cJSON_AddStringToObject(document, "detail", detail);
    while (members && members->child) /* each keeps its key */
        cJSON_AddItemToArray(document, cJSON_DetachItemViaPointer(members, members->child));
    reply_tree(request, problems[problem].status, "application/problem+json", document);
}

void reply_problem_with(struct request *request, enum problem problem, const char *detail,
                        cJSON *members)
{
    if (route_is_umbridge(request->route))
        reply_umbridge_error(request, problem, detail);
    else
        reply_document(request, problem, detail, members);
    cJSON_Delete(members);
    if (problems[problem].header)
        reply_header(request, problems[problem].header, "%s", problems[problem].value);
}

void reply_problem(struct request *request, enum problem problem, const char *format, ...)
{
    struct buffer detail = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&detail, format, arguments);
    va_end(arguments);
    reply_problem_with(request, problem, buffer_text(&detail), NULL);
    buffer_release(&detail);
}

void reply_no_such(struct request *request, struct record record)
{
    reply_problem(request, PROBLEM_NOT_FOUND, "There is no %s %lld. GET /v1/%s lists them.",
                  record_noun(record.kind), (long long)record.id, record_plural(record.kind));
}

void reply_stopping(struct request *request)
{
    reply_problem(request, PROBLEM_STOPPING, "The server is stopping. Try again when it is back.");
}

bool reply_if_damaged(struct request *request, enum file_kind kind, int64_t id)
{
    struct buffer damage = {0};
    const bool damaged = file_of_is_damaged(request->server->store, kind, id, &damage);
    if (damaged)
        reply_problem_with(request, PROBLEM_DAMAGED, damage.text, NULL);
    buffer_release(&damage);
    return damaged;
}
