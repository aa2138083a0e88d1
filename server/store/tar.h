/* Writing a tar archive to a descriptor. Both functions return 0 or an errno value. */
#ifndef SERVER_STORE_TAR_H
#define SERVER_STORE_TAR_H

/* Adds the file at `path` under a name of less than 100 bytes. After ENOENT nothing was written. */
int tar_add(int archive, const char *name, const char *path);

int tar_finish(int archive);

#endif
