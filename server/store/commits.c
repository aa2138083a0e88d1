#include "server/store/commits.h"

#include "server/store/files.h"
#include "server/store/sql.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

enum { FIRST_COUNTING_FORMAT = 2, LINE_BYTES = 20 };

void commits_count(struct store *store)
{
    if (store->format >= FIRST_COUNTING_FORMAT)
        sql_run(store, "UPDATE usage SET commits = commits + 1", NULL);
}

int64_t commits_in_database(struct store *store)
{
    return store->format >= FIRST_COUNTING_FORMAT
               ? sql_integer(store, "SELECT commits FROM usage", NULL)
               : 0;
}

int64_t commits_in_file(const struct store *store)
{
    char *path = file_path(store, COMMITS_FILE);
    struct buffer line = {0};
    const bool whole = buffer_read_file(&line, path, LINE_BYTES) && line.length == LINE_BYTES;
    const int64_t count = whole ? strtoll(line.text, NULL, 10) : 0;
    buffer_release(&line);
    free(path);
    return count;
}

void commits_copy_to_file(struct store *store)
{
    /* The length is fixed, so that the line is replaced by one write that needs no new space. */
    char line[LINE_BYTES + 2];
    snprintf(line, sizeof line, "%0*lld\n", LINE_BYTES - 1, (long long)commits_in_database(store));
    char *path = file_path(store, COMMITS_FILE);
    const int file = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    if (file >= 0) {
        file_write_all(file, line, LINE_BYTES);
        close(file);
    }
    free(path);
}
