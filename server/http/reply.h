/* Answers. A later reply to the same request replaces an earlier one. */
#ifndef SERVER_HTTP_REPLY_H
#define SERVER_HTTP_REPLY_H

#include "server/http/request.h"

#define MEDIA_JSON "application/json"

enum problem {
    PROBLEM_MALFORMED_JSON,
    PROBLEM_BAD_PARAMETER,
    PROBLEM_UNAUTHORIZED,
    PROBLEM_FORBIDDEN,
    PROBLEM_FOREIGN_SITE,
    PROBLEM_NOT_FOUND,
    PROBLEM_METHOD,
    PROBLEM_NOT_ACCEPTABLE,
    PROBLEM_CONFLICT,
    PROBLEM_TOO_LARGE,
    PROBLEM_INVALID_SPEC,
    PROBLEM_INVALID_MESH,
    PROBLEM_KEY_REUSED,
    PROBLEM_TOO_MANY_JOBS,
    PROBLEM_QUEUE_FULL,
    PROBLEM_TOO_MANY_STREAMS,
    PROBLEM_INTERNAL,
    PROBLEM_DAMAGED,
    PROBLEM_STOPPING,
    PROBLEM_LOCKED,
    PROBLEM_STORAGE_FULL,
    PROBLEM_NO_MODEL, /* these three are UM-Bridge's */
    PROBLEM_UNSUPPORTED,
    PROBLEM_NO_OUTPUT,
};

/* Each takes over what it is given: the response, the buffer's text, the tree. A NULL media type
 * is for an empty body. */
void reply(struct request *request, unsigned status, const char *media_type,
           struct MHD_Response *response);
void reply_buffer(struct request *request, unsigned status, const char *media_type,
                  struct buffer *body);
void reply_json(struct request *request, cJSON *body);
void reply_empty(struct request *request);

/* After the reply. Users' text must not go in. */
void reply_header(struct request *request, const char *name, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* An RFC 9457 problem document, or an error of UM-Bridge on its routes. The second form takes over
 * an object of further members. */
void reply_problem(struct request *request, enum problem problem, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void reply_problem_with(struct request *request, enum problem problem, const char *detail,
                        cJSON *members);

void reply_no_such(struct request *request, struct record record);
void reply_stopping(struct request *request);

/* Replies, and returns true, only if this stored file is missing or damaged. */
bool reply_if_damaged(struct request *request, enum file_kind kind, int64_t id);

#endif
