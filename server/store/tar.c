#include "server/store/tar.h"

#include "server/store/files.h"

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { COPY_BYTES = 1 << 16 };

struct header {
    char name[100], mode[8], user[8], group[8], size[12], time[12], checksum[8], type;
    char link[100], magic[8], user_name[32], group_name[32], unused[183];
};
_Static_assert(sizeof(struct header) == TAR_BLOCK, "a header is one block");

static const char zeros[2 * TAR_BLOCK];

/* In octal, or if that does not fit in base 256, as GNU tar does. */
static void put_number(char *field, int size, uint64_t value)
{
    const bool octal = value < UINT64_C(1) << 3 * (size - 1);
    for (int i = octal ? size - 2 : size - 1; i >= 0; i--) {
        field[i] = (char)(octal ? '0' + (value & 7) : value & 255);
        value >>= octal ? 3 : 8;
    }
    if (!octal)
        field[0] = (char)0x80;
}

/* By name too, which tar prefers: on another machine the service's user has another number. */
static void put_owner(struct header *header, const struct tar *archive)
{
    const struct passwd *user = getpwuid(archive->user);
    const struct group *group = getgrgid(archive->group);
    put_number(header->user, sizeof header->user, archive->user);
    put_number(header->group, sizeof header->group, archive->group);
    snprintf(header->user_name, sizeof header->user_name, "%s", user ? user->pw_name : "");
    snprintf(header->group_name, sizeof header->group_name, "%s", group ? group->gr_name : "");
}

static void put_checksum(struct header *header)
{
    memset(header->checksum, ' ', sizeof header->checksum);
    unsigned sum = 0;
    for (size_t i = 0; i < sizeof *header; i++)
        sum += ((const unsigned char *)header)[i];
    snprintf(header->checksum, sizeof header->checksum - 1, "%06o", sum & 0777777);
}

static struct header header_of(const char *name, const struct stat *file, unsigned mode)
{
    struct header header = {.type = S_ISDIR(file->st_mode) ? '5' : '0', .magic = "ustar  "};
    snprintf(header.name, sizeof header.name, "%s", name);
    put_number(header.mode, sizeof header.mode, mode);
    put_number(header.user, sizeof header.user, 0);
    put_number(header.group, sizeof header.group, 0);
    put_number(header.size, sizeof header.size, (uint64_t)file->st_size);
    put_number(header.time, sizeof header.time, (uint64_t)file->st_mtime);
    return header;
}

static int write_header(const struct tar *archive, const char *name, const struct stat *file)
{
    struct header header = header_of(name, file, S_ISDIR(file->st_mode) ? 0700 : 0600);
    put_owner(&header, archive);
    put_checksum(&header);
    return file_write_all(archive->descriptor, &header, sizeof header);
}

void tar_header(char block[TAR_BLOCK], const char *name, int64_t size)
{
    struct header header =
        header_of(name, &(struct stat){.st_size = size, .st_mtime = time(NULL)}, 0644);
    put_checksum(&header);
    memcpy(block, &header, sizeof header);
}

static int write_contents(int archive, int file, off_t size)
{
    char bytes[COPY_BYTES];
    for (off_t left = size; left > 0;) {
        const ssize_t count = read(file, bytes, left < COPY_BYTES ? (size_t)left : COPY_BYTES);
        if (count <= 0)
            return count < 0 ? errno : EIO;
        const int cause = file_write_all(archive, bytes, (size_t)count);
        if (cause)
            return cause;
        left -= count;
    }
    return file_write_all(archive, zeros, tar_padding(size));
}

int tar_add(const struct tar *archive, const char *name, const char *path)
{
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return errno;
    const off_t start = lseek(archive->descriptor, 0, SEEK_CUR);
    struct stat facts = {0};
    int cause = fstat(file, &facts) == 0 ? 0 : errno;
    if (S_ISDIR(facts.st_mode))
        facts.st_size = 0;
    if (!cause)
        cause = write_header(archive, name, &facts);
    if (!cause)
        cause = write_contents(archive->descriptor, file, facts.st_size);
    close(file);
    if (cause && ftruncate(archive->descriptor, start) == 0)
        lseek(archive->descriptor, start, SEEK_SET);
    return cause;
}

int tar_finish(const struct tar *archive)
{
    return file_write_all(archive->descriptor, zeros, sizeof zeros);
}

static void begin_member(struct tar_reader *reader)
{
    struct header *header = (struct header *)reader->header;
    header->name[sizeof header->name - 1] = header->size[sizeof header->size - 1] = '\0';
    reader->left = llabs(strtoll(header->size, NULL, 8));
    reader->padding = tar_padding(reader->left);
    reader->header_length = 0;
}

static size_t at_most(size_t size, size_t most)
{
    return size < most ? size : most;
}

bool tar_read(struct tar_reader *reader, const char *bytes, size_t size,
              bool (*take)(void *user, const char *name, const void *bytes, size_t size,
                           bool is_last),
              void *user)
{
    for (size_t used; size > 0; bytes += used, size -= used) {
        if (reader->left > 0) {
            used = at_most(size, (size_t)reader->left);
            reader->left -= (int64_t)used;
            if (!take(user, reader->header, bytes, used, reader->left == 0))
                return false;
        } else if (reader->padding > 0) {
            used = at_most(size, reader->padding);
            reader->padding -= used;
        } else {
            used = at_most(size, TAR_BLOCK - reader->header_length);
            memcpy(reader->header + reader->header_length, bytes, used);
            reader->header_length += used;
            if (reader->header_length == TAR_BLOCK)
                begin_member(reader);
        }
    }
    return true;
}
