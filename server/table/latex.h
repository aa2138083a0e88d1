/* Characters beyond ASCII, in a form that pdflatex accepts without any package. */
#ifndef SERVER_TABLE_LATEX_H
#define SERVER_TABLE_LATEX_H

#include "schema/buffer.h"

#include <stdint.h>

void latex_add_character(struct buffer *out, uint32_t character);

#endif
