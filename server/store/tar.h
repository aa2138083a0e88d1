/* Tar archives: writing one to a file, and making or reading one that passes as a stream. */
#ifndef SERVER_STORE_TAR_H
#define SERVER_STORE_TAR_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

/* A member is a header and its bytes, padded with zeros to whole blocks. Two empty blocks follow
 * the last. */
enum { TAR_BLOCK = 512 };

struct tar {
    int descriptor; /* of an ordinary file */
    uid_t user;     /* who will own the members, if root unpacks them */
    gid_t group;
};

/* Adds the file or empty folder at `path` under a name of less than 100 bytes. After a failure the
 * archive is as it was before. Both return 0 or an errno value. */
int tar_add(const struct tar *archive, const char *name, const char *path);

int tar_finish(const struct tar *archive);

/* The header of a file that anyone may read. */
void tar_header(char block[TAR_BLOCK], const char *name, int64_t size);

static inline size_t tar_padding(int64_t size)
{
    return (size_t)((TAR_BLOCK - size % TAR_BLOCK) % TAR_BLOCK);
}

/* Begin one as `struct tar_reader reader = {0};`. */
struct tar_reader {
    char header[TAR_BLOCK];
    size_t header_length; /* so far */
    int64_t left;         /* of the member */
    size_t padding;       /* that follows it */
};

/* Takes the next bytes of an archive of plain files, and passes on their contents. Returns false as
 * soon as take() does. */
bool tar_read(struct tar_reader *reader, const char *bytes, size_t size,
              bool (*take)(void *user, const char *name, const void *bytes, size_t size,
                           bool is_last),
              void *user);

#endif
