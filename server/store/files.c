#include "server/store/files.h"

#include "server/store/sql.h"
#include "solver/base/status.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *const folders[] = {"meshes", "fields", "incoming"};

static const struct {
    const char *folder, *extension;
} kinds[] = {
    [FILE_MESH] = {"meshes", "msh"},
    [FILE_SOLUTION] = {"fields", "vtu"},
    [FILE_SAMPLE] = {"fields", "json"},
    [FILE_MATRICES] = {"fields", "tar"},
};

char *file_path(const struct store *store, const char *name)
{
    struct buffer path = {0};
    buffer_printf(&path, "%s/%s", store->directory, name);
    return buffer_take(&path);
}

char *file_path_of(const struct store *store, enum file_kind kind, int64_t id)
{
    struct buffer path = {0};
    buffer_printf(&path, "%s/%s/%lld.%s", store->directory, kinds[kind].folder, (long long)id,
                  kinds[kind].extension);
    return buffer_take(&path);
}

static const char *name_in_store(const struct store *store, const char *path)
{
    return path + strlen(store->directory) + 1;
}

int file_write_all(int descriptor, const void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        const ssize_t count = write(descriptor, (const char *)bytes + done, size - done);
        if (count < 0 && errno != EINTR)
            return errno;
        done += count > 0 ? (size_t)count : 0;
    }
    return 0;
}

int file_sync_parent(const char *path)
{
    char *copy = must_copy(path);
    const int folder = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    const int cause = folder < 0 || fsync(folder) != 0 ? errno : 0;
    if (folder >= 0)
        close(folder);
    free(copy);
    return cause == EINVAL ? 0 : cause; /* some file systems cannot sync a folder */
}

void file_make_directory(struct store *store, const char *path)
{
    struct buffer part = {0};
    for (const char *at = path; *at && !store->failure; at++) {
        buffer_append(&part, at, 1);
        if ((at[1] != '/' && at[1] != '\0') || access(part.text, F_OK) == 0)
            continue;
        if (mkdir(part.text, 0700) != 0 && errno != EEXIST)
            store_fail(store, errno, "cannot make the folder %s", part.text);
        file_sync_parent(part.text);
    }
    buffer_release(&part);
}

bool file_is_ours(const struct store *store, const char *path)
{
    static const char *const patterns[] = {
        STORE_DATABASE, (STORE_DATABASE "-*"), "lock", "commits", "meshes/*", "fields/*",
        "orphans/*"};
    char *folder = realpath(store->directory, NULL), *file = realpath(path, NULL);
    const size_t length = folder ? strlen(folder) : 0;
    const bool inside = folder && file && strncmp(file, folder, length) == 0 && file[length] == '/';
    bool ours = false;
    for (int i = 0; inside && i < COUNT_OF(patterns); i++)
        ours |= fnmatch(patterns[i], file + length + 1, 0) == 0;
    free(folder);
    free(file);
    return ours;
}

void files_make_folders(struct store *store)
{
    for (int i = 0; i < COUNT_OF(folders); i++) {
        char *folder = file_path(store, folders[i]);
        file_make_directory(store, folder);
        free(folder);
    }
}

/* False for other names, in case the folder holds someone's own files. */
static bool identify(const struct store *store, const char *path, struct found_file *file)
{
    const char *base = strrchr(path, '/') + 1;
    *file = (struct found_file){.path = path, .name = name_in_store(store, path)};
    const int64_t id = strtoll(base, NULL, 10);
    for (int kind = 0; id > 0 && kind < COUNT_OF(kinds); kind++) {
        char *ours = file_path_of(store, (enum file_kind)kind, id);
        if (strcmp(ours, path) == 0) {
            file->kind = (enum file_kind)kind;
            file->id = id;
        }
        free(ours);
    }
    return file->id || strncmp(base, "staged-", strlen("staged-")) == 0;
}

void files_visit(struct store *store,
                 void (*visit)(struct store *store, const struct found_file *file, void *user),
                 void *user)
{
    for (int i = 0; i < COUNT_OF(folders); i++) {
        char *folder = file_path(store, folders[i]);
        DIR *listing = opendir(folder);
        if (!listing && errno != ENOENT)
            store_fail(store, errno, "cannot read the folder %s", folder);
        struct buffer path = {0};
        for (const struct dirent *entry; listing && (entry = readdir(listing));) {
            buffer_truncate(&path, 0);
            buffer_printf(&path, "%s/%s", folder, entry->d_name);
            struct found_file file;
            if (identify(store, path.text, &file))
                visit(store, &file, user);
        }
        buffer_release(&path);
        if (listing)
            closedir(listing);
        free(folder);
    }
}

int64_t file_recorded_bytes(struct store *store, const char *name)
{
    return sql_integer(store, "SELECT bytes + 1 FROM files WHERE name = ?", VALUES(as_text(name))) -
           1;
}

bool file_is_damaged(struct store *store, const char *name, struct buffer *message)
{
    const int64_t bytes = file_recorded_bytes(store, name);
    char *path = file_path(store, name);
    struct stat facts;
    const int cause = stat(path, &facts) == 0 ? 0 : errno;
    free(path);
    if (bytes < 0 || (!cause && (!S_ISREG(facts.st_mode) || facts.st_size == bytes)))
        return false;
    buffer_printf(message, "The stored file %s ", name);
    if (cause == ENOENT)
        buffer_add(message, "is missing");
    else if (cause)
        buffer_printf(message, "cannot be read (%s)", strerror(cause));
    else
        buffer_printf(message, "is damaged: it has %lld bytes, and was stored with %lld",
                      (long long)facts.st_size, (long long)bytes);
    const char *meshes = kinds[FILE_MESH].folder;
    buffer_printf(message, ". Restore it from a backup (tar -xf BACKUP -C DATA %s), or %s.", name,
                  strncmp(name, meshes, strlen(meshes)) == 0
                      ? "upload the mesh again and delete this one"
                      : "run the job's spec again and delete this job");
    return true;
}

bool file_of_is_damaged(struct store *store, enum file_kind kind, int64_t id,
                        struct buffer *message)
{
    char *path = file_path_of(store, kind, id);
    const bool damaged = file_is_damaged(store, name_in_store(store, path), message);
    free(path);
    return damaged;
}

void staged_write(struct staged_file *file, const struct store *store, const void *bytes,
                  size_t size)
{
    if (!file->path) {
        file->path = file_path(store, "incoming/staged-XXXXXX");
        file->descriptor = mkostemp(file->path, O_CLOEXEC);
        file->failure = file->descriptor < 0 ? errno : 0;
    }
    if (!file->failure)
        file->failure = file_write_all(file->descriptor, bytes, size);
    file->bytes += (int64_t)size;
}

void staged_sync(struct staged_file *file)
{
    if (file->path && !file->failure && fsync(file->descriptor) != 0)
        file->failure = errno;
}

void staged_publish(struct staged_file *file, struct store *store, enum file_kind kind, int64_t id)
{
    if (!file->path || store->failure)
        return;
    char *path = file_path_of(store, kind, id);
    int cause = file->failure;
    if (!cause && rename(file->path, path) != 0)
        cause = errno;
    if (cause) {
        store_fail(store, cause, "cannot store %s", name_in_store(store, path));
        free(path);
        return;
    }
    free(file->path);
    file->path = path;
    cause = file_sync_parent(path);
    if (cause)
        store_fail(store, cause, "cannot store %s", name_in_store(store, path));
    sql_run(store, "INSERT INTO files (name, bytes, job, mesh) VALUES (?, ?, ?, ?)",
            VALUES(as_text(name_in_store(store, path)), as_integer(file->bytes),
                   as_id(kind == FILE_MESH ? 0 : id), as_id(kind == FILE_MESH ? id : 0)));
}

void staged_release(struct staged_file *file, bool committed)
{
    if (file->path && file->descriptor >= 0) {
        close(file->descriptor);
        if (!committed)
            unlink(file->path);
    }
    free(file->path);
    *file = (struct staged_file){0};
}
