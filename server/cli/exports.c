#include "server/cli/exports.h"

#include "schema/result.h"
#include "server/cli/terminal.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool open_file(struct export_file *file)
{
    const char *path = file->path.text;
    struct stat status;
    if (lstat(path, &status) != 0 || S_ISREG(status.st_mode))
        buffer_printf(&file->unfinished, "%s.%d.part", path, (int)getpid());
    file->stream = fopen(file->unfinished.text ? file->unfinished.text : path, "wbe");
    if (!file->stream)
        terminal_say("cannot write %s: %m.", path);
    return file->stream;
}

static bool open_matrices(struct exports *exports, const char *folder)
{
    if (mkdir(folder, 0777) == 0) {
        exports->new_folder = folder;
    } else if (errno != EEXIST) {
        terminal_say("cannot make the folder %s: %m.", folder);
        return false;
    }
    for (int i = 0; i < MATRIX_FILES; i++) {
        buffer_printf(&exports->matrices[i].path, "%s/%s", folder, matrix_file_names[i]);
        if (!open_file(&exports->matrices[i]))
            return false;
    }
    return true;
}

bool exports_open(struct exports *exports, const char *vtu, const char *matrices)
{
    if (vtu)
        buffer_add(&exports->vtu.path, vtu);
    /* The folder first, since the VTU file may be meant to go into it. */
    const bool opened =
        (!matrices || open_matrices(exports, matrices)) && (!vtu || open_file(&exports->vtu));
    if (!opened)
        exports_close(exports, false, NULL);
    return opened;
}

static bool add_to_file(struct export_file *file, const void *bytes, size_t size)
{
    if (!file->failure && fwrite(bytes, 1, size, file->stream) != size)
        file->failure = errno;
    return !file->failure;
}

bool exports_take_vtu(void *exports, const void *bytes, size_t size)
{
    return add_to_file(&((struct exports *)exports)->vtu, bytes, size);
}

/* The archive may come from a server, so a name in it only ever chooses among our own files. */
static bool take_member(void *user, const char *name, const void *bytes, size_t size, bool is_last)
{
    struct exports *exports = user;
    for (int i = 0; i < MATRIX_FILES; i++)
        if (strcmp(name, matrix_file_names[i]) == 0) {
            exports->matrices[i].whole = is_last;
            return add_to_file(&exports->matrices[i], bytes, size);
        }
    return true;
}

bool exports_take_matrices(void *exports, const void *bytes, size_t size)
{
    return tar_read(&((struct exports *)exports)->archive, bytes, size, take_member, exports);
}

static void report_failure(const struct export_file *file, cJSON *result)
{
    const char *code = saddle_status_code(SADDLE_OUTPUT_FAILED);
    const char *earlier = json_get_string(json_get(result, "error"), "code");
    const bool says_more = file->failure && earlier && strcmp(earlier, code) == 0;
    if (!result || (!result_is_solved(result) && !says_more))
        return;
    struct buffer text = {0};
    buffer_printf(&text, "Cannot write %s: %s.", file->path.text,
                  file->failure ? strerror(file->failure) : "not all of it has come");
    result_fail(result, code, text.text);
    buffer_release(&text);
}

/* Files that belong together are replaced together, or not at all. */
static void close_files(struct export_file *files, int count, cJSON *result)
{
    bool whole = true;
    for (struct export_file *file = files; file < files + count; file++) {
        if (file->stream && fclose(file->stream) != 0 && !file->failure)
            file->failure = errno;
        whole &= file->whole && !file->failure;
    }
    for (struct export_file *file = files; file < files + count; file++) {
        const char *unfinished = file->stream ? file->unfinished.text : NULL;
        if (whole && unfinished && rename(unfinished, file->path.text) != 0)
            file->failure = errno;
        if (unfinished && (!whole || file->failure))
            unlink(unfinished);
        if (file->stream && (!file->whole || file->failure))
            report_failure(file, result);
        buffer_release(&file->path);
        buffer_release(&file->unfinished);
    }
}

void exports_close(struct exports *exports, bool has_whole_vtu, cJSON *result)
{
    exports->vtu.whole = has_whole_vtu;
    close_files(&exports->vtu, 1, result);
    close_files(exports->matrices, MATRIX_FILES, result);
    if (exports->new_folder)
        rmdir(exports->new_folder); /* which succeeds only if it has stayed empty */
    *exports = (struct exports){0};
}
