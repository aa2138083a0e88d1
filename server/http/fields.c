/* A job's fields and matrices, sent straight from their files by the kernel. */
#include "server/http/handlers.h"
#include "server/http/reply.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Where a broken download goes on, from `Range: bytes=N-`; or 0. Other ranges may be ignored. */
static int64_t resumed_at(const struct request *request, int64_t size)
{
    static const char unit[] = "bytes=";
    const char *range = request_header(request, "Range");
    int64_t start = 0;
    if (!range || strncasecmp(range, unit, strlen(unit)) != 0 ||
        request_header(request, "If-Range"))
        return 0;
    const char *end = record_parse_id(range + strlen(unit), &start);
    return end && strcmp(end, "-") == 0 && start < size ? start : 0;
}

static void reply_contents(struct request *request, const char *media_type, int file, int64_t size)
{
    const int64_t start = resumed_at(request, size);
    reply(request, start ? MHD_HTTP_PARTIAL_CONTENT : MHD_HTTP_OK, media_type,
          MHD_create_response_from_fd_at_offset64((uint64_t)(size - start), file, (uint64_t)start));
    if (start)
        reply_header(request, "Content-Range", "bytes %lld-%lld/%lld", (long long)start,
                     (long long)size - 1, (long long)size);
}

static bool reply_file(struct request *request, enum file_kind kind, const char *media_type)
{
    struct store *store = request->server->store;
    const long long job = request->record.id;
    const char *contents = kind == FILE_MATRICES ? "matrices" : "fields";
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
        reply_contents(request, media_type, file, facts.st_size);
    else if (errno == ENOENT)
        reply_problem(request, PROBLEM_NOT_FOUND,
                      "Job %lld has no %s. They are kept for a job that is solved and has "
                      "\"output\": {\"%s\": true} in its spec.",
                      job, contents, kind == FILE_MATRICES ? "matrices" : "solution");
    else
        store_fail(store, errno, "cannot read the %s of job %lld", contents, job);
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

void handle_matrices(struct request *request)
{
    if (reply_file(request, FILE_MATRICES, "application/x-tar"))
        reply_header(request, "Content-Disposition",
                     "attachment; filename=\"job-%lld-matrices.tar\"",
                     (long long)request->record.id);
}
