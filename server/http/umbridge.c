/* A job as the model "forward" of UM-Bridge's protocol 1.0. Its one input is the job's parameters,
 * and its one output the job's quantities. An evaluation is an ordinary job of the caller's, with
 * the model's spec and other parameters. reply.c gives these routes' errors the protocol's form. */
#include "server/http/handlers.h"
#include "server/http/hold.h"
#include "server/http/reply.h"
#include "server/http/submission.h"
#include "server/queue/result.h"

#include <math.h>
#include <string.h>

#define MODEL_NAME "forward"

struct query {
    bool has_input;
    void (*answer)(struct request *request);
    struct buffer spec; /* the model's; then with the query's level and input */
    int input_size;
    enum problem problem;
    struct buffer fault; /* empty if there is none */
};

static void release_query(void *state)
{
    struct query *query = state;
    buffer_release(&query->spec);
    buffer_release(&query->fault);
}

static void reply_text(struct request *request, const char *json)
{
    struct buffer body = {0};
    buffer_add(&body, json);
    reply_buffer(request, MHD_HTTP_OK, MEDIA_JSON, &body);
}

/* A level is what the caller wants, so a target neither stops short of it nor fails there. */
static void set_level(cJSON *spec, double level)
{
    cJSON *levels = json_get(spec, "levels");
    json_set(levels, "first", cJSON_CreateNumber(fmin(json_get_number(levels, "first"), level)));
    json_set(levels, "last", cJSON_CreateNumber(level));
    cJSON_DeleteItemFromObjectCaseSensitive(spec, "target_error");
}

/* R and MATLAB write an empty config as an empty list. */
static void apply_config(struct query *query, const cJSON *config, cJSON *spec)
{
    const cJSON *level = cJSON_GetObjectItem(config, "level");
    const double number = cJSON_GetNumberValue(level);
    const bool is_list = cJSON_IsObject(config) || cJSON_IsArray(config);
    if ((config && !is_list && !cJSON_IsNull(config)) ||
        cJSON_GetArraySize(config) > (level != NULL))
        buffer_add(&query->fault, "`config` takes only a level, as in {\"level\": 4}.");
    else if (number >= 0 && number == floor(number))
        set_level(spec, number);
    else if (level && !cJSON_IsNull(level))
        buffer_add(&query->fault, "`config.level` must be a whole number of 0 or more.");
}

static void apply_input(struct query *query, const cJSON *input, cJSON *parameters)
{
    const cJSON *vector =
        cJSON_IsArray(input) && cJSON_GetArraySize(input) == 1 ? input->child : NULL;
    bool fits = vector && cJSON_IsArray(vector) && cJSON_GetArraySize(vector) == query->input_size;
    const cJSON *value = fits ? vector->child : NULL;
    cJSON *parameter;
    for (parameter = value ? parameters->child : NULL; value;
         value = value->next, parameter = parameter->next) {
        fits &= cJSON_IsNumber(value);
        cJSON_SetNumberValue(parameter, value->valuedouble);
    }
    if (fits)
        return;
    buffer_printf(&query->fault,
                  "`input` must hold one list of %d numbers, the job's parameters: [[",
                  query->input_size);
    cJSON_ArrayForEach (parameter, parameters)
        buffer_printf(&query->fault, "%s%s", parameter->string, parameter->next ? ", " : "");
    buffer_add(&query->fault, "]].");
}

static void rewrite_spec(struct query *query, const cJSON *body, int64_t model)
{
    cJSON *spec = json_parse(buffer_text(&query->spec), query->spec.length);
    cJSON *parameters = json_get(json_get(spec, "problem"), "parameters");
    query->input_size = cJSON_GetArraySize(parameters);
    apply_config(query, json_get(body, "config"), spec);
    if (query->has_input && !query->fault.length)
        apply_input(query, json_get(body, "input"), parameters);

    char name[64];
    snprintf(name, sizeof name, "Evaluation of job %lld", (long long)model);
    json_set(spec, "name", cJSON_CreateString(name));
    cJSON_DeleteItemFromObjectCaseSensitive(spec, "reference");
    /* Nobody would fetch these from thousands of samples, and they would fill the disk. */
    cJSON_DeleteItemFromObjectCaseSensitive(json_get(spec, "output"), "solution");
    cJSON_DeleteItemFromObjectCaseSensitive(json_get(spec, "output"), "matrices");
    buffer_truncate(&query->spec, 0);
    json_write(&query->spec, spec);
    cJSON_Delete(spec);
}

/* On another thread. */
static void read_query(struct request *request)
{
    struct query *query = request->state;
    struct json_error error;
    cJSON *body = json_read(buffer_text(&request->body), request->body.length, &error);
    const char *name = json_get_string(body, "name");
    query->problem = PROBLEM_BAD_PARAMETER;
    if (!body) {
        buffer_add(&query->fault, error.message);
    } else if (!name || strcmp(name, MODEL_NAME) != 0) {
        query->problem = PROBLEM_NO_MODEL;
        buffer_add(&query->fault, "A job is one model, whose `name` is \"" MODEL_NAME "\".");
    } else {
        rewrite_spec(query, body, request->record.id);
    }
    cJSON_Delete(body);
}

/* From here on the request is as if the caller had sent that spec. */
static void answer_query(struct request *request)
{
    struct query *query = request->state;
    if (query->fault.length) {
        reply_problem_with(request, query->problem, query->fault.text, NULL);
        return;
    }
    buffer_release(&request->body);
    request->body = query->spec;
    query->spec = (struct buffer){0};
    query->answer(request);
}

static void begin_query(struct request *request, bool has_input, void (*answer)(struct request *))
{
    struct query *query = request_keep(request, sizeof *query, release_query);
    query->has_input = has_input;
    query->answer = answer;
    jobs_spec(request->server->store, &query->spec, request->record.id);
    request_offload(request, request->body.length + query->spec.length, read_query, answer_query);
}

void handle_model_list(struct request *request)
{
    reply_text(request, "{\"protocolVersion\":1.0,\"models\":[\"" MODEL_NAME "\"]}");
}

static void reply_support(struct request *request)
{
    reply_text(request, "{\"support\":{\"Evaluate\":true,\"Gradient\":false,"
                        "\"ApplyJacobian\":false,\"ApplyHessian\":false}}");
}

void handle_model_info(struct request *request)
{
    begin_query(request, false, reply_support);
}

static void refuse_derivative(struct request *request)
{
    reply_problem(request, PROBLEM_UNSUPPORTED,
                  "This model has no derivatives. Take differences of evaluations.");
}

void handle_model_derivative(struct request *request)
{
    begin_query(request, false, refuse_derivative);
}

static void reply_size(struct request *request, const char *key, int size)
{
    cJSON *body = cJSON_CreateObject();
    json_set(body, key, cJSON_CreateIntArray(&size, 1));
    reply_json(request, body);
}

static void reply_input_size(struct request *request)
{
    reply_size(request, "inputSizes", ((const struct query *)request->state)->input_size);
}

void handle_model_inputs(struct request *request)
{
    begin_query(request, false, reply_input_size);
}

static void reply_output_size(struct request *request)
{
    reply_size(request, "outputSizes", ((const struct submission *)request->state)->quantity_count);
}

/* The quantities depend on the mesh, and the model's own job need not have run. */
static void count_quantities(struct request *request)
{
    validate_body(request, reply_output_size);
}

void handle_model_outputs(struct request *request)
{
    begin_query(request, false, count_quantities);
}

static void reply_output(struct request *request, const cJSON *result)
{
    cJSON *body = cJSON_CreateObject(), *values = cJSON_CreateArray();
    cJSON_AddItemToArray(cJSON_AddArrayToObject(body, "output"), values);
    const cJSON *quantity;
    cJSON_ArrayForEach (quantity, json_get(json_get(result, "outputs"), "quantities")) {
        const double value = json_get_number(quantity, "value");
        if (!isfinite(value)) {
            reply_problem(request, PROBLEM_NO_OUTPUT,
                          "In job %lld, %s has no value. The job's warnings say why.",
                          (long long)request->record.id, quantity->string);
            cJSON_Delete(body);
            return;
        }
        cJSON_AddItemToArray(values, cJSON_CreateNumber(value));
    }
    reply_json(request, body);
}

/* The protocol allows no further members, so the job and its doubts are named in headers. */
static void reply_evaluation(struct request *request)
{
    struct store *store = request->server->store;
    const long long job = request->record.id;
    cJSON *result = result_load(store, job);
    const cJSON *error = json_get(result, "error"), *doubt;
    if (jobs_is(store, job, JOB_SUCCEEDED))
        reply_output(request, result);
    else if (result_has_failed(result))
        reply_problem(request, PROBLEM_NO_OUTPUT, "Job %lld failed (%s): %s", job,
                      json_get_string(error, "code"), json_get_string(error, "message"));
    else
        reply_problem(request, PROBLEM_NO_OUTPUT, "Job %lld was cancelled.", job);
    reply_header(request, "Saddle-Job", "%lld", job);
    cJSON_ArrayForEach (doubt, json_get(result, "doubts"))
        reply_header(request, "Saddle-Doubts", "%s", json_get_string(doubt, "code"));
    cJSON_Delete(result);
}

/* If the caller has left, nobody wants the job any more. */
static void end_evaluation(struct request *request)
{
    const bool is_busy = record_is_busy(request->server->store, request->record);
    if (is_busy && request->server->stopping)
        reply_stopping(request);
    else if (!is_busy || queue_cancel(request->server->queue, request->record))
        reply_evaluation(request);
}

static void wait_for_job(struct request *request)
{
    hold_without_limit(request, end_evaluation);
}

static void submit_evaluation(struct request *request)
{
    submit_body(request, wait_for_job);
}

void handle_model_evaluate(struct request *request)
{
    begin_query(request, true, submit_evaluation);
}
