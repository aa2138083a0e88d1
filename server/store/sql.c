#include "server/store/sql.h"

#include "schema/json.h"

#include <errno.h>
#include <string.h>

void sql_notice_damage(struct store *store)
{
    const int code = sqlite3_errcode(store->database);
    if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB)
        store_fail_damaged(store, "%s/" STORE_DATABASE " is damaged (%s)", store->directory,
                           sqlite3_errmsg(store->database));
}

static void record_failure(struct store *store)
{
    /* SQLite knows a full disk, but calls a spent quota an I/O error. */
    const int code = sqlite3_errcode(store->database);
    int cause = code == SQLITE_FULL ? ENOSPC : 0;
    if (code == SQLITE_IOERR)
        cause = errno;
    sql_notice_damage(store);
    store_fail(store, cause, "the database failed (%s)", sqlite3_errmsg(store->database));
}

/* SQLite's own list of the connection's statements serves as the cache. */
static sqlite3_stmt *compile(struct store *store, const char *sql)
{
    sqlite3_stmt *statement = NULL;
    while ((statement = sqlite3_next_stmt(store->database, statement)))
        if (strcmp(sqlite3_sql(statement), sql) == 0 && !sqlite3_stmt_busy(statement))
            return statement;
    if (sqlite3_prepare_v3(store->database, sql, -1, SQLITE_PREPARE_PERSISTENT, &statement, NULL))
        record_failure(store);
    return statement;
}

static void bind(sqlite3_stmt *statement, int index, const struct sql_value *value)
{
    if (value->type == SQL_INTEGER)
        sqlite3_bind_int64(statement, index, value->integer);
    else if (value->type == SQL_REAL)
        sqlite3_bind_double(statement, index, value->real);
    else if (value->type == SQL_TEXT)
        sqlite3_bind_text(statement, index, value->text, -1, SQLITE_STATIC);
    else
        sqlite3_bind_null(statement, index);
}

sqlite3_stmt *sql_query(struct store *store, const char *sql, const struct sql_value *values)
{
    sqlite3_stmt *statement = store->failure ? NULL : compile(store, sql);
    for (int i = 0; statement && values && values[i].type != SQL_END; i++)
        bind(statement, i + 1, &values[i]);
    return statement;
}

bool sql_next(struct store *store, sqlite3_stmt *row)
{
    if (!row)
        return false;
    errno = 0;
    const int code = sqlite3_step(row);
    if (code == SQLITE_ROW)
        return true;
    if (code != SQLITE_DONE)
        record_failure(store);
    sqlite3_reset(row);
    return false;
}

const char *sql_column_text(sqlite3_stmt *row, int column)
{
    const char *text = (const char *)sqlite3_column_text(row, column);
    return text ? text : "";
}

int sql_run(struct store *store, const char *sql, const struct sql_value *values)
{
    sqlite3_stmt *statement = sql_query(store, sql, values);
    while (sql_next(store, statement))
        continue;
    return store->failure ? 0 : sqlite3_changes(store->database);
}

int64_t sql_insert(struct store *store, const char *sql, const struct sql_value *values)
{
    return sql_run(store, sql, values) ? sqlite3_last_insert_rowid(store->database) : 0;
}

int64_t sql_integer(struct store *store, const char *sql, const struct sql_value *values)
{
    sqlite3_stmt *row = sql_query(store, sql, values);
    const int64_t value = sql_next(store, row) ? sqlite3_column_int64(row, 0) : 0;
    sqlite3_reset(row);
    return value;
}

int sql_integers(struct store *store, int64_t *out, const char *sql, const struct sql_value *values)
{
    int count = 0;
    for (sqlite3_stmt *row = sql_query(store, sql, values); sql_next(store, row);)
        out[count++] = sqlite3_column_int64(row, 0);
    return count;
}

bool sql_text(struct store *store, struct buffer *out, const char *sql,
              const struct sql_value *values)
{
    sqlite3_stmt *row = sql_query(store, sql, values);
    const bool found = sql_next(store, row);
    if (found)
        buffer_add(out, sql_column_text(row, 0));
    sqlite3_reset(row);
    return found;
}

static void write_column(struct buffer *out, sqlite3_stmt *row, int column)
{
    const char *name = sqlite3_column_name(row, column);
    const int type = sqlite3_column_type(row, column);
    const char *value = type == SQLITE_NULL ? "null" : sql_column_text(row, column);
    if (strcmp(name, "members") == 0) {
        buffer_append(out, value + 1, strlen(value) - 2);
        return;
    }
    const char *suffix = strstr(name, "_json");
    buffer_add(out, "\"");
    buffer_append(out, name, suffix ? (size_t)(suffix - name) : strlen(name));
    buffer_add(out, "\":");
    if (type == SQLITE_TEXT && !suffix)
        json_write_string(out, value);
    else
        buffer_add(out, value);
}

bool sql_document(struct store *store, struct buffer *out, const char *sql,
                  const struct sql_value *values)
{
    sqlite3_stmt *row = sql_query(store, sql, values);
    if (!sql_next(store, row))
        return false;
    for (int column = 0; column < sqlite3_column_count(row); column++) {
        buffer_add(out, column ? "," : "{");
        write_column(out, row, column);
    }
    buffer_add(out, "}");
    sqlite3_reset(row);
    return true;
}

void sql_script(struct store *store, const char *sql)
{
    if (!store->failure && sqlite3_exec(store->database, sql, NULL, NULL, NULL) != SQLITE_OK)
        record_failure(store);
}

void sql_forget_statements(struct store *store)
{
    sqlite3_stmt *statement = NULL;
    while ((statement = sqlite3_next_stmt(store->database, NULL)))
        sqlite3_finalize(statement);
}
