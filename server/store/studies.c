#include "server/store/studies.h"

#include "server/store/sql.h"

int64_t studies_add(struct store *store, const struct study_texts *texts)
{
    return sql_insert(store,
                      "INSERT INTO studies (name, owner, base, vary, paths, created) "
                      "VALUES (?, ?, ?, ?, ?, " SQL_NOW ")",
                      VALUES(as_text(texts->name), as_text(texts->owner), as_text(texts->base),
                             as_text(texts->vary), as_text(texts->paths)));
}

bool studies_write(struct store *store, struct buffer *out, int64_t id)
{
    return sql_document(
        store, out,
        "WITH counts AS (SELECT count(*) AS total, max(finished) AS last, " SQL_STUDY_STATUS
        " AS overall,"
        "    count(*) FILTER (WHERE status = 'queued') AS queued,"
        "    count(*) FILTER (WHERE status = 'running') AS running,"
        "    count(*) FILTER (WHERE status = 'succeeded') AS succeeded,"
        "    count(*) FILTER (WHERE status = 'failed') AS failed,"
        "    count(*) FILTER (WHERE status = 'cancelled') AS cancelled FROM jobs WHERE study = ?1) "
        "SELECT id, name, owner, overall AS status,"
        "    created, iif(queued + running > 0, NULL, last) AS finished,"
        "    base AS base_json, vary AS vary_json,"
        "    json_object('total', total, 'queued', queued, 'running', running, 'succeeded',"
        "                succeeded, 'failed', failed, 'cancelled', cancelled) AS progress_json,"
        "    (SELECT json_group_array(id) FROM (SELECT id FROM jobs WHERE study = ?1 ORDER BY id))"
        "    AS jobs_json "
        "FROM studies, counts WHERE id = ?1",
        VALUES(as_id(id)));
}

bool studies_paths(struct store *store, struct buffer *out, int64_t id)
{
    return sql_text(store, out, "SELECT paths FROM studies WHERE id = ?", VALUES(as_id(id)));
}

int studies_jobs(struct store *store, int64_t id, int64_t *jobs, int limit)
{
    return sql_integers(store, jobs, "SELECT id FROM jobs WHERE study = ? ORDER BY id LIMIT ?",
                        VALUES(as_id(id), as_integer(limit)));
}

void studies_cancel_queued(struct store *store, int64_t id)
{
    sql_run(store,
            "UPDATE jobs SET status = 'cancelled', finished = " SQL_NOW
            " WHERE study = ? AND status = 'queued'",
            VALUES(as_id(id)));
}
