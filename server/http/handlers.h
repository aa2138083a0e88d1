/* The handlers of the routes, by file. By the time one is called, the caller has the route's role
 * and the record in the path exists. */
#ifndef SERVER_HTTP_HANDLERS_H
#define SERVER_HTTP_HANDLERS_H

#include "schema/embedded.h"
#include "server/http/request.h"

/* submit.c: for jobs and studies. */
void handle_submit(struct request *request);
void handle_validate(struct request *request);

/* The same for a handler that has put a job's spec in the body, and has its own `answer`. That is
 * called once the job is queued, with room for a hold; or once the spec has passed. */
void submit_body(struct request *request, void (*answer)(struct request *));
void validate_body(struct request *request, void (*answer)(struct request *));

/* resources.c: for jobs, studies and meshes. */
void handle_list(struct request *request);
void handle_read(struct request *request);
void handle_cancel(struct request *request);
void handle_delete(struct request *request);
void reply_created(struct request *request);

/* tables.c */
void handle_job_levels(struct request *request);
void handle_iterations(struct request *request);
void handle_study_levels(struct request *request);
void handle_compare(struct request *request);

/* events.c */
void handle_events(struct request *request);

/* fields.c */
void handle_solution(struct request *request);
void handle_sample(struct request *request);
void handle_matrices(struct request *request);

/* umbridge.c */
void handle_model_list(struct request *request);
void handle_model_info(struct request *request);
void handle_model_inputs(struct request *request);
void handle_model_outputs(struct request *request);
void handle_model_evaluate(struct request *request);
void handle_model_derivative(struct request *request);

/* upload.c */
void handle_upload(struct request *request);

/* metrics.c */
void handle_metrics(struct request *request);

/* about.c: the server itself, and the files built into it. */
void handle_examples(struct request *request);
void handle_schema(struct request *request);
void handle_openapi(struct request *request);
void handle_whoami(struct request *request);
void handle_health(struct request *request);
void handle_page(struct request *request);
const struct embedded_file *page_file(const char *path); /* NULL if there is none */

#endif
