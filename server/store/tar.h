/* Writing a tar archive. The functions return 0 or an errno value. */
#ifndef SERVER_STORE_TAR_H
#define SERVER_STORE_TAR_H

#include <sys/types.h>

struct tar {
    int descriptor; /* of an ordinary file */
    uid_t user;     /* who will own the members, if root unpacks them */
    gid_t group;
};

/* Adds the file or empty folder at `path` under a name of less than 100 bytes. After a failure the
 * archive is as it was before. */
int tar_add(const struct tar *archive, const char *name, const char *path);

int tar_finish(const struct tar *archive);

#endif
