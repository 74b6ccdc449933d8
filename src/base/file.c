#include "base/file.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

static void close_compressed(void *file)
{
  gzclose(file);
}

static ms_status read_bytes(ms_pool *pool, const char *path, char **bytes, size_t *size)
{
  if (ms_file_is_folder(path))
    return ms_fail(MS_ERROR_INPUT, "'%s' is a folder, not a file", path);
  gzFile file = gzopen(path, "rb");
  if (!file)
    return ms_fail(MS_ERROR_INPUT, "cannot read '%s': %s", path, strerror(errno));
  MS_TRY(ms_pool_defer(pool, close_compressed, file));
  int capacity = 0, filled = 0;
  do {
    *bytes = ms_pool_enlarge(pool, *bytes, &capacity, 1);
    if (!*bytes)
      return ms_fail_memory();
    const int added = gzread(file, *bytes + filled, (unsigned)(capacity - filled));
    int code = Z_OK;
    const char *reason = gzerror(file, &code);
    if (added < 0 || code != Z_OK)
      return ms_fail(MS_ERROR_INPUT, "cannot read %s", reason);
    filled += added;
  } while (filled == capacity);
  *size = (size_t)filled;
  return MS_OK;
}

/* `text` has room for twice the input. False if the bytes are not in that encoding. */
static bool decode(const char *encoding, char *bytes, size_t size, char *text)
{
  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1)
    return false;
  size_t room = 2 * size;
  const bool done = iconv(converter, &bytes, &size, &text, &room) != (size_t)-1;
  *text = '\0';
  iconv_close(converter);
  return done;
}

static const char *likely_encoding(const unsigned char *bytes, size_t size)
{
  if (size < 2)
    return "UTF-8";
  if ((bytes[0] == 0xFF && bytes[1] == 0xFE) || (bytes[0] && !bytes[1]))
    return "UTF-16LE";
  if ((bytes[0] == 0xFE && bytes[1] == 0xFF) || (!bytes[0] && bytes[1]))
    return "UTF-16BE";
  return "UTF-8";
}

static void normalise(char *text)
{
  const char *from = strncmp(text, "\xEF\xBB\xBF", 3) == 0 ? text + 3 : text;
  for (; *from; from++) {
    if (from[0] == '\xC2' && from[1] == '\xA0') { /* a no-break space, as pasted from a page */
      *text++ = ' ';
      from++;
    } else if (from[0] != '\r') {
      *text++ = *from;
    } else if (from[1] != '\n') {
      *text++ = '\n';
    }
  }
  *text = '\0';
}

ms_status ms_file_read_text(ms_pool *pool, const char *path, char **text)
{
  MS_SCRATCH(scratch);
  char *bytes = NULL;
  size_t size = 0;
  MS_TRY(read_bytes(&scratch, path, &bytes, &size));
  MS_NEW(pool, *text, 2 * size + 1);
  if (!decode(likely_encoding((unsigned char *)bytes, size), bytes, size, *text) &&
      !decode("ISO-8859-1", bytes, size, *text))
    return ms_fail(MS_ERROR_INPUT, "'%s' is not a text file", path);
  normalise(*text);
  return MS_OK;
}

ms_status ms_file_create(const char *path, FILE **file)
{
  *file = fopen(path, "w");
  return *file ? MS_OK : ms_fail(MS_ERROR_OTHER, "cannot write '%s': %s", path, strerror(errno));
}

ms_status ms_file_close(const char *path, FILE *file)
{
  const bool failed = ferror(file);
  if (fclose(file) != 0 || failed)
    return ms_fail(MS_ERROR_OTHER, "cannot write '%s': %s", path, strerror(errno));
  return MS_OK;
}

bool ms_file_exists(const char *path)
{
  struct stat status;
  return stat(path, &status) == 0;
}

bool ms_file_is_folder(const char *path)
{
  struct stat status;
  return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

ms_status ms_file_make_folder(const char *path)
{
  MS_SCRATCH(scratch);
  const size_t length = strlen(path);
  if (length == 0)
    return ms_fail(MS_ERROR_INPUT, "a folder needs a name");
  char *parent;
  MS_NEW(&scratch, parent, length + 1);
  for (size_t i = 0; i < length; i++) {
    parent[i] = path[i];
    if ((path[i + 1] == '/' || !path[i + 1]) && mkdir(parent, 0777) != 0) {
      const int reason = errno;
      if (!ms_file_is_folder(parent))
        return ms_fail(MS_ERROR_INPUT, "cannot make the folder '%s': %s", parent, strerror(reason));
    }
  }
  return MS_OK;
}
