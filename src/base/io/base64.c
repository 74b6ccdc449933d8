#include "base/io/base64.h"

ms_status ms_base64_encode(ms_pool *pool, const void *data, size_t size, char **text)
{
  static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/=";
  const unsigned char *bytes = data;
  MS_NEW(pool, *text, (size + 2) / 3 * 4 + 1);
  char *next = *text;
  for (size_t i = 0; i < size; i += 3) { /* three bytes make four digits; the 65th digit pads */
    unsigned group = 0;
    for (size_t k = 0; k < 3; k++)
      group = group << 8 | (i + k < size ? bytes[i + k] : 0);
    for (size_t k = 0; k < 4; k++)
      *next++ = digits[i + k <= size ? group >> (18 - 6 * k) & 63 : 64];
  }
  return MS_OK;
}
