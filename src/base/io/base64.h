/* Bytes as text, by RFC 4648. */
#ifndef MS_BASE_IO_BASE64_H
#define MS_BASE_IO_BASE64_H

#include "base/pool.h"

ms_status ms_base64_encode(ms_pool *pool, const void *data, size_t size, char **text);

#endif
