#include "server/store/records.h"

#include "server/store/files.h"
#include "server/store/jobs.h"
#include "server/store/search.h"
#include "server/store/space.h"
#include "server/store/sql.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { SQL_SIZE = 160, MAX_ID_DIGITS = 18 };

#define STUDY_STATUS "(SELECT " SQL_STUDY_STATUS " FROM jobs WHERE study = studies.id)"

static const struct {
    const char *noun, *plural;
    const char *searched;     /* the texts in which words are looked for */
    const char *status;       /* as an expression; a mesh has none */
    const char *jobs, *files; /* conditions that pick those of record ?1 */
} kinds[] = {
    [RECORD_JOB] = {"job", "jobs",
                    "name, owner, keywords, status, iif(name IS NULL, 'job ', '#') || id, "
                    "'study ' || study, '·'",
                    "status", "id = ?1", "job = ?1"},
    [RECORD_STUDY] = {"study", "studies",
                      "name, owner, vary, iif(name IS NULL, 'study ', '#') || id, "
                      "'· ×', " STUDY_STATUS,
                      STUDY_STATUS, "study = ?1", "job IN (SELECT id FROM jobs WHERE study = ?1)"},
    [RECORD_MESH] = {"mesh", "meshes", "name, owner", NULL, "mesh = ?1", "mesh = ?1"},
};

const char *record_noun(enum record_kind kind)
{
    return kinds[kind].noun;
}

const char *record_plural(enum record_kind kind)
{
    return kinds[kind].plural;
}

const char *record_parse_id(const char *text, int64_t *id)
{
    const size_t digits = strspn(text, "0123456789");
    if (digits == 0 || digits > MAX_ID_DIGITS)
        return NULL;
    *id = strtoll(text, NULL, 10);
    return *id > 0 ? text + digits : NULL;
}

bool record_find(struct store *store, struct record record, char owner[OWNER_SIZE])
{
    char sql[SQL_SIZE];
    snprintf(sql, sizeof sql, "SELECT owner FROM %s WHERE id = ?", kinds[record.kind].plural);
    sqlite3_stmt *row = sql_query(store, sql, VALUES(as_id(record.id)));
    const bool found = sql_next(store, row);
    if (found && owner)
        snprintf(owner, OWNER_SIZE, "%s", sql_column_text(row, 0));
    sqlite3_reset(row);
    return found;
}

bool record_is_busy(struct store *store, struct record record)
{
    char sql[SQL_SIZE];
    snprintf(sql, sizeof sql, "SELECT 1 FROM jobs WHERE %s AND " SQL_UNFINISHED " LIMIT 1",
             kinds[record.kind].jobs);
    return sql_integer(store, sql, VALUES(as_id(record.id)));
}

static void add_status_condition(struct buffer *sql, enum record_kind kind, unsigned statuses)
{
    buffer_printf(sql, " AND %s IN ", kinds[kind].status);
    const char *separator = "(";
    for (int status = 0; status < JOB_STATUSES; status++)
        if (statuses & (1U << status)) {
            buffer_printf(sql, "%s'%s'", separator, job_status_names[status]);
            separator = ", ";
        }
    buffer_add(sql, ")");
}

int record_list(struct store *store, enum record_kind kind, const struct record_filter *filter,
                int64_t *ids, int limit)
{
    /* Only the conditions in use are written, so that SQLite picks an index for them. A unary plus
     * keeps it from the owner's, which is the least selective. */
    struct buffer sql = {0};
    buffer_printf(&sql, "SELECT id FROM %s WHERE id < ?1", kinds[kind].plural);
    if (filter->study)
        buffer_add(&sql, " AND study = ?2");
    if (filter->owner)
        buffer_printf(&sql, " AND %sowner = ?3", filter->study ? "+" : "");
    if (filter->statuses)
        add_status_condition(&sql, kind, filter->statuses);
    if (filter->words && filter->utc_offsets && search_may_want_times(filter->words))
        buffer_printf(&sql,
                      " AND has_words(?4, times_shown(?4, strftime('%%s', created), %s, ?5), %s)",
                      kind == RECORD_JOB ? "seconds" : "NULL", kinds[kind].searched);
    else if (filter->words)
        buffer_printf(&sql, " AND has_words(?4, NULL, %s)", kinds[kind].searched);
    buffer_add(&sql, " ORDER BY id DESC LIMIT ?6");

    const int count =
        sql_integers(store, ids, sql.text,
                     VALUES(as_integer(filter->before ? filter->before : INT64_MAX),
                            as_id(filter->study), as_text(filter->owner), as_text(filter->words),
                            as_text(filter->utc_offsets), as_integer(limit)));
    buffer_release(&sql);
    return count;
}

bool record_delete(struct store *store, struct record record)
{
    space_free_reserve(store);
    store_begin(store, true);

    char sql[SQL_SIZE];
    snprintf(sql, sizeof sql, "SELECT name FROM files WHERE %s", kinds[record.kind].files);
    struct buffer names = {0}; /* each with its NUL */
    for (sqlite3_stmt *row = sql_query(store, sql, VALUES(as_id(record.id))); sql_next(store, row);)
        buffer_append(&names, sql_column_text(row, 0), strlen(sql_column_text(row, 0)) + 1);

    snprintf(sql, sizeof sql, "DELETE FROM %s WHERE id = ?", kinds[record.kind].plural);
    sql_run(store, sql, VALUES(as_id(record.id)));
    const bool deleted = store_commit(store);

    for (size_t at = 0; deleted && at < names.length; at += strlen(names.text + at) + 1) {
        char *path = file_path(store, names.text + at);
        unlink(path);
        free(path);
    }
    buffer_release(&names);
    return deleted;
}

void idempotency_save(struct store *store, const struct idempotency_key *key, struct record made)
{
    sql_run(store,
            "INSERT INTO idempotency_keys (owner, key, digest, job, study) VALUES (?, ?, ?, ?, ?)",
            VALUES(as_text(key->owner), as_text(key->key), as_text(key->digest),
                   as_id(made.kind == RECORD_JOB ? made.id : 0),
                   as_id(made.kind == RECORD_STUDY ? made.id : 0)));
}

struct record idempotency_find(struct store *store, const struct idempotency_key *key,
                               bool *same_body)
{
    sqlite3_stmt *row =
        sql_query(store,
                  "SELECT job IS NULL, coalesce(job, study), digest = ? "
                  "FROM idempotency_keys WHERE owner = ? AND key = ?",
                  VALUES(as_text(key->digest), as_text(key->owner), as_text(key->key)));
    struct record made = {0};
    if (sql_next(store, row)) {
        made.kind = sqlite3_column_int(row, 0) ? RECORD_STUDY : RECORD_JOB;
        made.id = sqlite3_column_int64(row, 1);
        *same_body = sqlite3_column_int(row, 2);
    }
    sqlite3_reset(row);
    return made;
}
