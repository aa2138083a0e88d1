/* libmicrohttpd's functions: mhd.run() is MHD_run(). Only the daemon loads the library, since it
 * brings in GnuTLS, which would treble the start-up time of every worker and `saddle solve`. */
#ifndef SERVER_HTTP_MHD_H
#define SERVER_HTTP_MHD_H

#include "solver/saddle.h"

#include <microhttpd.h>

/* clang-format off */
#define MHD_FUNCTIONS(X) \
    X(start_daemon) X(quiesce_daemon) X(stop_daemon) X(get_daemon_info) X(get_timeout) X(run) \
    X(get_connection_info) X(lookup_connection_value) X(suspend_connection) X(resume_connection) \
    X(create_response_from_buffer) X(create_response_from_callback) X(create_response_from_fd64) \
    X(add_response_header) X(queue_response) X(destroy_response)
/* clang-format on */
#define MHD_POINTER(name) __typeof__(MHD_##name) *(name);

extern struct mhd {
    MHD_FUNCTIONS(MHD_POINTER)
} mhd;

enum saddle_status mhd_load(struct saddle_error *error);

#endif
