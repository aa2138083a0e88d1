/* A job's fields, sent straight from their files by the kernel. */
#include "server/http/handlers.h"
#include "server/http/reply.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static bool reply_file(struct request *request, enum file_kind kind, const char *media_type)
{
    struct store *store = request->server->store;
    const long long job = request->record.id;
    if (record_is_busy(store, request->record)) {
        reply_problem(request, PROBLEM_CONFLICT,
                      "Job %lld has not ended yet. GET /v1/jobs/%lld?wait=60 waits for it.", job,
                      job);
        return false;
    }
    if (reply_if_damaged(request, kind, job))
        return false;
    char *path = file_path_of(store, kind, job);
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    struct stat facts;
    const bool opened = file >= 0 && fstat(file, &facts) == 0;
    if (opened)
        reply(request, MHD_HTTP_OK, media_type,
              MHD_create_response_from_fd64((uint64_t)facts.st_size, file));
    else if (errno == ENOENT)
        reply_problem(request, PROBLEM_NOT_FOUND,
                      "Job %lld has no fields. They are kept for a job that succeeds and has "
                      "\"output\": {\"solution\": true} in its spec.",
                      job);
    else
        store_fail(store, errno, "cannot read the fields of job %lld", job);
    if (!opened && file >= 0)
        close(file);
    free(path);
    return opened;
}

void handle_solution(struct request *request)
{
    if (reply_file(request, FILE_SOLUTION, "application/octet-stream"))
        reply_header(request, "Content-Disposition", "attachment; filename=\"job-%lld.vtu\"",
                     (long long)request->record.id);
}

void handle_sample(struct request *request)
{
    reply_file(request, FILE_SAMPLE, MEDIA_JSON);
}
