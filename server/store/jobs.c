#include "server/store/jobs.h"

#include "server/store/sql.h"

#define IN_QUEUE "FROM jobs INDEXED BY jobs_in_queue WHERE status = 'queued'"
#define HAS_FILE(extension)                                                                        \
    "iif(EXISTS (SELECT 1 FROM files WHERE files.job = ?1 AND files.name LIKE '%." extension       \
    "'), 'true', 'false')"

const char *const job_status_names[JOB_STATUSES] = {"queued", "running", "succeeded", "failed",
                                                    "cancelled"};

int64_t jobs_add(struct store *store, const struct ticket *ticket, const struct job_texts *texts)
{
    /* A single job ranks before its owner's studies: someone is probably waiting for it. */
    const int64_t id = sql_insert(
        store,
        "INSERT INTO jobs (name, owner, keywords, study, mesh, rank, cores, elastic, memory_mb, "
        "time_limit, created) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, " SQL_NOW ")",
        VALUES(as_text(texts->name), as_text(ticket->owner), as_text(texts->keywords),
               as_id(ticket->study), as_id(ticket->mesh), as_integer(ticket->study != 0),
               as_integer(ticket->cores), as_integer(ticket->elastic), as_real(ticket->memory_mb),
               as_real(ticket->time_limit)));
    sql_run(store, "INSERT INTO documents (job, spec, result) VALUES (?, ?, ?)",
            VALUES(as_id(id), as_text(texts->spec), as_text(texts->result)));
    return id;
}

bool jobs_write(struct store *store, struct buffer *out, int64_t id, const struct job_news *news)
{
    return sql_document(
        store, out,
        "SELECT id, name, owner, study, status, ?2 AS queue_position, "
        "iif(status = 'queued', coalesce(?4, waiting), NULL) AS waiting, spec AS spec_json, "
        "created, started, finished, attempts, threads, coalesce(?3, result) AS members, " HAS_FILE(
            "vtu") " AS has_solution_json, " HAS_FILE("tar") " AS has_matrices_json "
                                                             "FROM jobs JOIN documents ON job = id "
                                                             "WHERE id = ?1",
        VALUES(as_id(id), as_id(news->queue_position), as_text(news->result),
               as_text(news->waiting)));
}

bool jobs_spec(struct store *store, struct buffer *out, int64_t id)
{
    return sql_text(store, out, "SELECT spec FROM documents WHERE job = ?", VALUES(as_id(id)));
}

bool jobs_result(struct store *store, struct buffer *out, int64_t id)
{
    return sql_text(store, out, "SELECT result FROM documents WHERE job = ?", VALUES(as_id(id)));
}

bool jobs_history(struct store *store, struct buffer *out, int64_t id)
{
    return sql_text(store, out, "SELECT events FROM histories WHERE job = ?", VALUES(as_id(id)));
}

bool jobs_is(struct store *store, int64_t id, enum job_status status)
{
    return sql_integer(store, "SELECT status = ? FROM jobs WHERE id = ?",
                       VALUES(as_text(job_status_names[status]), as_id(id)));
}

int jobs_attempts(struct store *store, int64_t id)
{
    return (int)sql_integer(store, "SELECT attempts FROM jobs WHERE id = ?", VALUES(as_id(id)));
}

int64_t jobs_count(struct store *store, enum job_status status)
{
    return sql_integer(store, "SELECT count(*) FROM jobs WHERE status = ?",
                       VALUES(as_text(job_status_names[status])));
}

int jobs_count_queued(struct store *store, const char *owner, int most)
{
    return (int)sql_integer(store,
                            owner ? "SELECT count(*) FROM (SELECT 1 " IN_QUEUE
                                    " AND owner = ?1 LIMIT ?2)"
                                  : "SELECT count(*) FROM (SELECT 1 " IN_QUEUE " LIMIT ?2)",
                            VALUES(as_text(owner), as_integer(most)));
}

bool jobs_next_head(struct store *store, const struct job_filter *filter, struct ticket *ticket)
{
    const struct ticket previous = *ticket;
    sqlite3_stmt *row =
        sql_query(store,
                  "SELECT id, study, mesh, owner, cores, elastic, memory_mb, time_limit " IN_QUEUE
                  " AND owner > ? ORDER BY owner, rank, id",
                  VALUES(as_text(previous.owner)));
    do {
        if (!sql_next(store, row))
            return false;
    } while (filter->skips(filter->user, sqlite3_column_int64(row, 0)));
    *ticket = (struct ticket){
        .id = sqlite3_column_int64(row, 0),
        .study = sqlite3_column_int64(row, 1),
        .mesh = sqlite3_column_int64(row, 2),
        .cores = sqlite3_column_int(row, 4),
        .elastic = sqlite3_column_int(row, 5),
        .memory_mb = sqlite3_column_double(row, 6),
        .time_limit = sqlite3_column_double(row, 7),
    };
    snprintf(ticket->owner, sizeof ticket->owner, "%s", sql_column_text(row, 3));
    sqlite3_reset(row);
    return true;
}

void jobs_visit_queued(struct store *store,
                       void (*visit)(void *user, int64_t id, const char *owner), void *user)
{
    sqlite3_stmt *row =
        sql_query(store, "SELECT id, owner " IN_QUEUE " ORDER BY owner, rank, id", NULL);
    while (sql_next(store, row))
        visit(user, sqlite3_column_int64(row, 0), sql_column_text(row, 1));
}

void jobs_start(struct store *store, int64_t id, int threads)
{
    sql_run(store,
            "UPDATE jobs SET status = 'running', threads = ?, attempts = attempts + 1, "
            "waiting = NULL, started = " SQL_NOW " WHERE id = ? AND status = 'queued'",
            VALUES(as_integer(threads), as_id(id)));
}

void jobs_end(struct store *store, int64_t id, enum job_status status, const char *result,
              const char *history)
{
    if (!sql_run(store,
                 "UPDATE jobs SET status = ?, finished = " SQL_NOW
                 " WHERE id = ? AND " SQL_UNFINISHED,
                 VALUES(as_text(job_status_names[status]), as_id(id))))
        return;
    if (result)
        sql_run(store, "UPDATE documents SET result = ? WHERE job = ?",
                VALUES(as_text(result), as_id(id)));
    if (result) /* a list shows its time and the codes of its doubts, so a search finds them */
        sql_run(store,
                "UPDATE jobs SET seconds = json_extract(?1, '$.seconds'), keywords = keywords || "
                "coalesce((SELECT group_concat(json_extract(value, '$.code'), ' ') "
                "FROM json_each(?1, '$.doubts')), '') WHERE id = ?2",
                VALUES(as_text(result), as_id(id)));
    if (history)
        sql_run(store, "INSERT INTO histories (job, events) VALUES (?, ?)",
                VALUES(as_id(id), as_text(history)));
}

void jobs_requeue(struct store *store, bool crashed)
{
    /* From its second crash on, a job goes behind its owner's others. They get done if it is to
     * blame, and if it is not, further crashes fall on other jobs. */
    sql_run(store,
            "UPDATE jobs SET status = 'queued', started = NULL, threads = NULL, "
            "interruptions = interruptions + ?1, "
            "rank = iif(interruptions + ?1 > 1, interruptions + ?1, rank) WHERE status = 'running'",
            VALUES(as_integer(crashed)));
}

void jobs_requeue_one(struct store *store, const struct ticket *ticket, const char *why,
                      bool interrupted)
{
    sql_run(store,
            "UPDATE jobs SET status = 'queued', started = NULL, threads = NULL, memory_mb = ?, "
            "waiting = ?, interruptions = interruptions + ? WHERE id = ? AND status = 'running'",
            VALUES(as_real(ticket->memory_mb), as_text(why), as_integer(interrupted),
                   as_id(ticket->id)));
}

int64_t jobs_find_interrupted(struct store *store, int interruptions)
{
    return sql_integer(store, "SELECT id " IN_QUEUE " AND interruptions >= ? LIMIT 1",
                       VALUES(as_integer(interruptions)));
}
