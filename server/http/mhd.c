#include "server/http/mhd.h"

#include "solver/base/library.h"

#define SYMBOL(name) "MHD_" #name,

enum { LIBRARY_VERSION = 12 }; /* of releases 0.9 and 1.0 alike */

struct mhd mhd;

enum saddle_status mhd_load(struct saddle_error *error)
{
    static const char *const symbols[] = {MHD_FUNCTIONS(SYMBOL)};
    return library_load("microhttpd", LIBRARY_VERSION, symbols, COUNT_OF(symbols), &mhd, error);
}
