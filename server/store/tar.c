#include "server/store/tar.h"

#include "server/store/files.h"

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <pwd.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { BLOCK = 512, COPY_BYTES = 1 << 16 };

struct header {
    char name[100], mode[8], user[8], group[8], size[12], time[12], checksum[8], type;
    char link[100], magic[8], user_name[32], group_name[32], unused[183];
};
_Static_assert(sizeof(struct header) == BLOCK, "a header is one block");

static const char zeros[2 * BLOCK];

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

static int write_header(const struct tar *archive, const char *name, const struct stat *file)
{
    const bool folder = S_ISDIR(file->st_mode);
    struct header header = {.type = folder ? '5' : '0', .magic = "ustar  "};
    snprintf(header.name, sizeof header.name, "%s", name);
    put_number(header.mode, sizeof header.mode, folder ? 0700 : 0600);
    put_owner(&header, archive);
    put_number(header.size, sizeof header.size, (uint64_t)file->st_size);
    put_number(header.time, sizeof header.time, (uint64_t)file->st_mtime);
    memset(header.checksum, ' ', sizeof header.checksum);
    unsigned sum = 0;
    for (size_t i = 0; i < sizeof header; i++)
        sum += ((const unsigned char *)&header)[i];
    snprintf(header.checksum, sizeof header.checksum - 1, "%06o", sum & 0777777);
    return file_write_all(archive->descriptor, &header, sizeof header);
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
    return file_write_all(archive, zeros, (size_t)((BLOCK - size % BLOCK) % BLOCK));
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
