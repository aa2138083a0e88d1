#include "server/http/routes.h"

#include "server/http/handlers.h"
#include "server/http/reply.h"
#include "solver/base/status.h"

#include <string.h>

const struct route routes[] = {
    {"POST", "/v1/jobs", ROLE_USER, RECORD_JOB, BODY_JSON, handle_submit},
    {"GET", "/v1/jobs", ROLE_USER, RECORD_JOB, BODY_NONE, handle_list},
    {"GET", "/v1/jobs/{id}", ROLE_USER, RECORD_JOB, BODY_NONE, handle_read},
    {"DELETE", "/v1/jobs/{id}", ROLE_OWNER, RECORD_JOB, BODY_NONE, handle_delete},
    {"POST", "/v1/jobs/{id}/cancel", ROLE_OWNER, RECORD_JOB, BODY_NONE, handle_cancel},
    {"GET", "/v1/jobs/{id}/levels", ROLE_USER, RECORD_JOB, BODY_NONE, handle_job_levels},
    {"GET", "/v1/jobs/{id}/iterations", ROLE_USER, RECORD_JOB, BODY_NONE, handle_iterations},
    {"GET", "/v1/jobs/{id}/events", ROLE_USER, RECORD_JOB, BODY_NONE, handle_events},
    {"GET", "/v1/jobs/{id}/solution.vtu", ROLE_USER, RECORD_JOB, BODY_NONE, handle_solution},
    {"GET", "/v1/jobs/{id}/sample", ROLE_USER, RECORD_JOB, BODY_NONE, handle_sample},
    {"GET", "/v1/jobs/{id}/matrices.tar", ROLE_USER, RECORD_JOB, BODY_NONE, handle_matrices},
    {"POST", "/v1/validate", ROLE_USER, RECORD_NONE, BODY_JSON, handle_validate},
    {"GET", "/v1/compare", ROLE_USER, RECORD_NONE, BODY_NONE, handle_compare},

    {"GET", "/v1/jobs/{id}/umbridge/Info", ROLE_USER, RECORD_JOB, BODY_NONE, handle_model_list},
    {"POST", "/v1/jobs/{id}/umbridge/ModelInfo", ROLE_USER, RECORD_JOB, BODY_JSON,
     handle_model_info},
    {"POST", "/v1/jobs/{id}/umbridge/InputSizes", ROLE_USER, RECORD_JOB, BODY_JSON,
     handle_model_inputs},
    {"POST", "/v1/jobs/{id}/umbridge/OutputSizes", ROLE_USER, RECORD_JOB, BODY_JSON,
     handle_model_outputs},
    {"POST", "/v1/jobs/{id}/umbridge/Evaluate", ROLE_USER, RECORD_JOB, BODY_JSON,
     handle_model_evaluate},
    {"POST", "/v1/jobs/{id}/umbridge/Gradient", ROLE_USER, RECORD_JOB, BODY_JSON,
     handle_model_derivative},
    {"POST", "/v1/jobs/{id}/umbridge/ApplyJacobian", ROLE_USER, RECORD_JOB, BODY_JSON,
     handle_model_derivative},
    {"POST", "/v1/jobs/{id}/umbridge/ApplyHessian", ROLE_USER, RECORD_JOB, BODY_JSON,
     handle_model_derivative},

    {"POST", "/v1/studies", ROLE_USER, RECORD_STUDY, BODY_JSON, handle_submit},
    {"GET", "/v1/studies", ROLE_USER, RECORD_STUDY, BODY_NONE, handle_list},
    {"GET", "/v1/studies/{id}", ROLE_USER, RECORD_STUDY, BODY_NONE, handle_read},
    {"DELETE", "/v1/studies/{id}", ROLE_OWNER, RECORD_STUDY, BODY_NONE, handle_delete},
    {"POST", "/v1/studies/{id}/cancel", ROLE_OWNER, RECORD_STUDY, BODY_NONE, handle_cancel},
    {"GET", "/v1/studies/{id}/levels", ROLE_USER, RECORD_STUDY, BODY_NONE, handle_study_levels},

    {"POST", "/v1/meshes", ROLE_USER, RECORD_MESH, BODY_FILE, handle_upload},
    {"GET", "/v1/meshes", ROLE_USER, RECORD_MESH, BODY_NONE, handle_list},
    {"GET", "/v1/meshes/{id}", ROLE_USER, RECORD_MESH, BODY_NONE, handle_read},
    {"DELETE", "/v1/meshes/{id}", ROLE_OWNER, RECORD_MESH, BODY_NONE, handle_delete},

    {"GET", "/v1/examples", ROLE_USER, RECORD_NONE, BODY_NONE, handle_examples},
    {"GET", "/v1/schema", ROLE_USER, RECORD_NONE, BODY_NONE, handle_schema},
    {"GET", "/v1/openapi.json", ROLE_USER, RECORD_NONE, BODY_NONE, handle_openapi},
    {"GET", "/v1/whoami", ROLE_USER, RECORD_NONE, BODY_NONE, handle_whoami},
    {"GET", "/metrics", ROLE_USER, RECORD_NONE, BODY_NONE, handle_metrics},
    {"GET", "/healthz", ROLE_ANYONE, RECORD_NONE, BODY_NONE, handle_health},
    {"GET", "*", ROLE_ANYONE, RECORD_NONE, BODY_NONE, handle_page},
};

const int route_count = COUNT_OF(routes);

bool route_is_umbridge(const struct route *route)
{
    return route && strstr(route->path, "/umbridge/");
}

/* A client doubles a slash when the URL that it was given ends with one. */
static bool rest_matches(const char *pattern, const char *path)
{
    for (; *pattern && *pattern == *path; pattern++, path++)
        path += strncmp(path, "//", 2) == 0;
    return !*pattern && (!*path || strcmp(path, "/") == 0);
}

static bool path_matches(const char *pattern, const char *path, int64_t *id)
{
    *id = 0;
    if (strcmp(pattern, "*") == 0)
        return page_file(path) != NULL;
    const char *place = strstr(pattern, "{id}");
    if (place) {
        const size_t before = (size_t)(place - pattern);
        path = strncmp(pattern, path, before) == 0 ? record_parse_id(path + before, id) : NULL;
        pattern = place + strlen("{id}");
    }
    return path && rest_matches(pattern, path);
}

const struct route *route_find(const char *method, const char *path, struct record *record)
{
    if (strcmp(method, MHD_HTTP_METHOD_HEAD) == 0)
        method = MHD_HTTP_METHOD_GET;
    for (const struct route *route = routes; route < routes + route_count; route++)
        if (strcmp(route->method, method) == 0 && path_matches(route->path, path, &record->id)) {
            record->kind = route->kind;
            return route;
        }
    return NULL;
}

void route_refuse(struct request *request)
{
    struct buffer methods = {0};
    int64_t id = 0;
    for (const struct route *route = routes; route < routes + route_count; route++)
        if (path_matches(route->path, request->path, &id))
            buffer_printf(&methods, "%s%s", methods.length ? ", " : "", route->method);
    if (methods.length) {
        reply_problem(request, PROBLEM_METHOD, "This route takes %s.", methods.text);
        reply_header(request, "Allow", "%s", methods.text);
    } else {
        reply_problem(
            request, PROBLEM_NOT_FOUND,
            "There is no such route. /v1/openapi.json lists them; ids are whole numbers.");
    }
    buffer_release(&methods);
}
