/* Running SQL, for the files of this folder. Values are always bound, never pasted in, and each
 * statement is compiled once. Failure is recorded in the store. */
#ifndef SERVER_STORE_SQL_H
#define SERVER_STORE_SQL_H

#include "server/store/store.h"

#include <sqlite3.h>

#define SQL_NOW "strftime('%Y-%m-%dT%H:%M:%fZ')"
#define SQL_UNFINISHED "status IN ('queued', 'running')"

/* The status of a study, as an aggregate of its jobs. */
#define SQL_STUDY_STATUS                                                                           \
    "CASE WHEN min(status = 'queued') THEN 'queued'"                                               \
    " WHEN max(" SQL_UNFINISHED ") THEN 'running'"                                                 \
    " WHEN max(status = 'cancelled') THEN 'cancelled'"                                             \
    " WHEN max(status = 'failed') THEN 'failed' ELSE 'succeeded' END"

struct sql_value {
    enum { SQL_END, SQL_NULL, SQL_INTEGER, SQL_REAL, SQL_TEXT } type;
    int64_t integer;
    double real;
    const char *text; /* borrowed while the statement runs */
};

/* The values of ?1, ?2, ...; for a statement that has none, pass NULL. */
#define VALUES(...) ((const struct sql_value[]){__VA_ARGS__, {.type = SQL_END}})

static inline struct sql_value as_integer(int64_t value)
{
    return (struct sql_value){.type = SQL_INTEGER, .integer = value};
}

/* NULL for 0. */
static inline struct sql_value as_id(int64_t id)
{
    return (struct sql_value){.type = id ? SQL_INTEGER : SQL_NULL, .integer = id};
}

static inline struct sql_value as_real(double value)
{
    return (struct sql_value){.type = SQL_REAL, .real = value};
}

static inline struct sql_value as_text(const char *text)
{
    return (struct sql_value){.type = text ? SQL_TEXT : SQL_NULL, .text = text};
}

/* Call sql_next() until it returns false, or else end with sqlite3_reset(). */
sqlite3_stmt *sql_query(struct store *store, const char *sql, const struct sql_value *values);
bool sql_next(struct store *store, sqlite3_stmt *row);

/* "" for NULL. */
const char *sql_column_text(sqlite3_stmt *row, int column);

/* Returns the number of rows that it changed. */
int sql_run(struct store *store, const char *sql, const struct sql_value *values);

/* Returns the new row's id. */
int64_t sql_insert(struct store *store, const char *sql, const struct sql_value *values);

/* The first column of the first row; 0, or false, if there is none. */
int64_t sql_integer(struct store *store, const char *sql, const struct sql_value *values);
bool sql_text(struct store *store, struct buffer *out, const char *sql,
              const struct sql_value *values);

/* The first column of every row; returns their number. The statement must have a LIMIT. */
int sql_integers(struct store *store, int64_t *out, const char *sql,
                 const struct sql_value *values);

/* Appends the first row as a JSON object with a member for each column. A column NAME_json holds
 * JSON already, and a column called `members` holds an object whose members are taken over. */
bool sql_document(struct store *store, struct buffer *out, const char *sql,
                  const struct sql_value *values);

/* Several statements, compiled anew each time. */
void sql_script(struct store *store, const char *sql);

/* Fails the store if SQLite's last error means that the database is damaged. */
void sql_notice_damage(struct store *store);

void sql_forget_statements(struct store *store);

#endif
