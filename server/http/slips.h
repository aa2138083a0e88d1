/* The usual mistakes in sending a file, which leave a body that its reader can only misjudge. */
#ifndef SERVER_HTTP_SLIPS_H
#define SERVER_HTTP_SLIPS_H

#include "schema/buffer.h"

/* For a body that was refused: what went wrong in sending it and the cure, or NULL. */
const char *slip_in_sending(const struct buffer *body);

#endif
