/* Reads the words and numbers of an MSH file, as text or binary. The first failure sticks: from
 * then on every read gives 0, so a caller checks `status` once per record and not per number. */
#ifndef SOLVER_MESH_GMSH_SCANNER_H
#define SOLVER_MESH_GMSH_SCANNER_H

#include "solver/base/text.h"

struct word {
    const char *chars;
    size_t size;
};

struct scanner {
    const char *start, *at, *end;
    bool binary;              /* whether numbers are now read as bytes */
    bool big_endian;          /* of binary numbers */
    size_t size_width;        /* the bytes of a binary count or node tag */
    bool has_binary;          /* places are then given in bytes, not lines */
    bool has_comments;        /* from a # to the line's end */
    bool ends_with_number;    /* so that one at the very end is whole */
    const char *section_mark; /* "$" in an MSH file, else "" */
    struct word section;      /* being read, without its "$" */
    enum saddle_status status;
    struct saddle_error *error;
};

/* Compares in any letter case. */
bool word_is(struct word word, const char *text);

/* Records a failure at the present place, unless there already is one. */
void scanner_refuse(struct scanner *scanner, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* The next word, which is empty at the end of the file. */
struct word scanner_word(struct scanner *scanner);

/* The rest of this line, without blanks at its ends. */
struct word scanner_line(struct scanner *scanner);

/* Moves past this line's end, to where binary numbers begin if the file has any. */
void scanner_begin_data(struct scanner *scanner);

int scanner_int(struct scanner *scanner);
uint64_t scanner_size(struct scanner *scanner);
double scanner_real(struct scanner *scanner);

/* Reads how many `items` follow. More than `limit`, or than the file has room for at
 * `least_bytes` each, are refused before anything is allocated for them. */
int scanner_count(struct scanner *scanner, const char *items, int limit, size_t least_bytes);

/* Expects the section's end here. */
void scanner_end_section(struct scanner *scanner);

/* Moves past the section's end, whatever comes before it. */
void scanner_skip_section(struct scanner *scanner);

#endif
