#include "server/store/space.h"

#include "server/store/files.h"
#include "server/store/sql.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <sys/statvfs.h>
#include <unistd.h>

enum { RESERVE_BYTES = 256 << 10 };

bool space_ran_out(int cause)
{
    return cause == ENOSPC || cause == EDQUOT || cause == EFBIG;
}

int64_t space_used(struct store *store)
{
    return sql_integer(store,
                       "SELECT file_bytes + page_size * (page_count - freelist_count) "
                       "FROM usage, pragma_page_size, pragma_page_count, pragma_freelist_count",
                       NULL);
}

static int64_t disk_room(const struct store *store)
{
    struct statvfs disk;
    if (statvfs(store->directory, &disk) != 0 || disk.f_blocks == 0)
        return INT64_MAX; /* it does not say, so writing will tell */
    return (int64_t)fmin((double)disk.f_bavail * (double)disk.f_frsize, 0x1p62);
}

int64_t space_left(struct store *store)
{
    const int64_t disk = disk_room(store);
    const int64_t allowed = store->allowance ? store->allowance - space_used(store) : disk;
    return allowed < 0 ? 0 : allowed < disk ? allowed : disk;
}

static void keep_reserve(struct store *store)
{
    char *path = file_path(store, "reserve");
    const int file = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    int cause = file < 0 ? errno : 0;
    if (file >= 0 && lseek(file, 0, SEEK_END) < RESERVE_BYTES)
        cause = posix_fallocate(file, 0, RESERVE_BYTES);
    if (file >= 0)
        close(file);
    if (cause) {
        unlink(path);
        store_fail(store, cause, "cannot write to the data folder");
    }
    free(path);
}

void space_free_reserve(struct store *store)
{
    if (disk_room(store) >= RESERVE_BYTES)
        return;
    char *path = file_path(store, "reserve");
    unlink(path);
    free(path);
}

bool space_require(struct store *store, int64_t bytes)
{
    if (store->allowance && space_used(store) + bytes > store->allowance) {
        store_fail(store, 0, "this server stores at most %lld MB",
                   (long long)(store->allowance >> 20));
        store->failure = STORE_FULL;
    }
    keep_reserve(store);
    if (disk_room(store) < bytes)
        store_fail(store, ENOSPC, "cannot write to the data folder");
    return !store->failure;
}
