#include "server/store/tar.h"

#include "server/store/files.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { BLOCK = 512, COPY_BYTES = 1 << 16 };

struct header {
    char name[100], mode[8], user[8], group[8], size[12], time[12], checksum[8], type;
    char link[100], magic[8], unused[247];
};
_Static_assert(sizeof(struct header) == BLOCK, "a header is one block");

static const char zeros[2 * BLOCK];

/* In octal, or from 8 GiB on in base 256, as GNU tar does. */
static void put_number(char field[12], uint64_t value)
{
    const bool octal = value < (UINT64_C(1) << 33);
    for (int i = octal ? 10 : 11; i >= 0; i--) {
        field[i] = (char)(octal ? '0' + (value & 7) : value & 255);
        value >>= octal ? 3 : 8;
    }
    if (!octal)
        field[0] = (char)0x80;
}

static int write_header(int archive, const char *name, const struct stat *file)
{
    struct header header = {
        .mode = "0000600", .user = "0000000", .group = "0000000", .type = '0', .magic = "ustar  "};
    snprintf(header.name, sizeof header.name, "%s", name);
    put_number(header.size, (uint64_t)file->st_size);
    put_number(header.time, (uint64_t)file->st_mtime);
    memset(header.checksum, ' ', sizeof header.checksum);
    unsigned sum = 0;
    for (size_t i = 0; i < sizeof header; i++)
        sum += ((const unsigned char *)&header)[i];
    snprintf(header.checksum, sizeof header.checksum - 1, "%06o", sum & 0777777);
    return file_write_all(archive, &header, sizeof header);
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

int tar_add(int archive, const char *name, const char *path)
{
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return errno;
    struct stat facts = {0};
    int cause = fstat(file, &facts) == 0 ? write_header(archive, name, &facts) : errno;
    if (!cause)
        cause = write_contents(archive, file, facts.st_size);
    close(file);
    return cause;
}

int tar_finish(int archive)
{
    return file_write_all(archive, zeros, sizeof zeros);
}
