/* What a worker reads and writes, and how that becomes a result document.
 *
 * `saddle worker [--parent PID]` reads the filled-in spec as one line on standard input. If the
 * domain has an `id`, the bytes of that mesh file follow, up to the end of the input. With --parent
 * it ends at once unless that process is its parent; it dies with its parent in any case.
 *
 * It writes one message a line, each an object with one member:
 *
 *     {"start": {"slurm_job"}}  at once, so that a server knows when Slurm has begun the job
 *     {"memory": 512}         the MB that the next level needs, if the job has a target error
 *     {"step": {"level", "iteration", "residual", "threshold", "error_u", "error_p"}}
 *     {"progress": {...}}     a step on a level before levels.first, now and then
 *     {"level": {...}}        a row of the table
 *     {"warning": "..."}
 *     {"outputs": {...}}
 *     {"sample": {"level", "dimension", "points", "triangles", "u", "p", "detail"}}
 *     {"vtu": "..."}          the next piece of the file, in base64
 *     {"matrices": "..."}     the same of a tar archive, of the Matrix Market files
 *     {"end": {"version", "seconds", "peak_memory_mb", "error", "doubts"}}
 *
 * "end" comes last, also after a failure; a worker that stops without it has crashed. The worker
 * keeps the spec's time and memory limits itself (codes "time-limit" and "memory-limit"). */
#ifndef SERVER_WORKER_PROTOCOL_H
#define SERVER_WORKER_PROTOCOL_H

#include "schema/result.h"

enum { MESSAGE_MAX_BYTES = 32 << 20 };

struct message {
    enum message_type {
        MESSAGE_START,
        MESSAGE_MEMORY,
        MESSAGE_STEP,
        MESSAGE_PROGRESS,
        MESSAGE_LEVEL,
        MESSAGE_WARNING,
        MESSAGE_OUTPUTS,
        MESSAGE_SAMPLE,
        MESSAGE_VTU,
        MESSAGE_MATRICES,
        MESSAGE_END,
    } type;
    cJSON *body;         /* the member's value; NULL for a piece of a file */
    struct buffer bytes; /* of such a piece, decoded */
};

/* Fails, leaving nothing to release, on a line that is no message. */
bool message_parse(struct message *message, const char *line, size_t length);

/* With its line end. */
void message_write(struct buffer *out, const struct message *message);

void message_release(struct message *message);

/* Takes in a level, a warning, the outputs or the end, and ignores other messages. */
void result_fold(cJSON *result, const struct message *message);

#endif
