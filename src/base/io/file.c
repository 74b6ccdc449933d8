#include "base/io/file.h"

#include <errno.h>
#include <ftw.h>
#include <iconv.h>
#include <limits.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "base/machine.h"
#include "base/text.h"

enum { FIRST_READ = 1 << 16, LONGEST_READ = 1 << 24 };

size_t ms_file_limit(void)
{
  const size_t quarter = (size_t)(ms_machine_memory_bytes() / 4), most = (size_t)4 << 30;
  return quarter < most ? quarter : most;
}

static ms_status read_all(gzFile file, const char *path, char **bytes, size_t *size)
{
  for (size_t room = FIRST_READ;; room = room < LONGEST_READ ? 2 * room : room) {
    char *larger = realloc(*bytes, *size + room + 1);
    if (!larger)
      return ms_fail_memory();
    *bytes = larger;
    const int added = gzread(file, *bytes + *size, (unsigned)room);
    int code = Z_OK;
    const char *reason = gzerror(file, &code);
    if (added < 0 || code != Z_OK)
      return ms_fail(MS_ERROR_INPUT, "cannot read %s", reason);
    *size += (size_t)added;
    (*bytes)[*size] = '\0';
    if (*size > ms_file_limit())
      return ms_fail(MS_ERROR_INPUT, "'%s' holds over the limit of %.2g GB", path,
                     (double)ms_file_limit() / 1e9);
    if ((size_t)added < room)
      return MS_OK;
  }
}

static ms_status read_bytes(ms_pool *pool, const char *path, bool may_be_pipe, char **bytes,
                            size_t *size)
{
  struct stat about;
  *bytes = NULL;
  *size = 0;
  if (stat(path, &about) == 0 && !S_ISREG(about.st_mode)) {
    const bool is_pipe = S_ISFIFO(about.st_mode);
    if (S_ISDIR(about.st_mode))
      return ms_fail(MS_ERROR_INPUT, "'%s' is a folder, not a file", path);
    if (!is_pipe || !may_be_pipe)
      return ms_fail(MS_ERROR_INPUT, "'%s' is a %s, not a file", path, is_pipe ? "pipe" : "device");
  }
  gzFile file = gzopen(path, "rb");
  if (!file)
    return ms_fail(MS_ERROR_INPUT, "cannot read '%s': %s", path, strerror(errno));
  const ms_status status = read_all(file, path, bytes, size);
  gzclose(file);
  return ms_error_first(status, ms_pool_defer(pool, free, *bytes));
}

ms_status ms_file_read(ms_pool *pool, const char *path, char **bytes, size_t *size)
{
  return read_bytes(pool, path, false, bytes, size);
}

/* Converts to UTF-8, in `text` of twice the size. False if the bytes are not in that encoding. */
static bool decode(const char *encoding, char *bytes, size_t size, char *text, size_t *length)
{
  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1)
    return false;
  const char *start = text;
  size_t room = 2 * size;
  const bool done = iconv(converter, &bytes, &size, &text, &room) != (size_t)-1;
  *text = '\0';
  *length = (size_t)(text - start);
  iconv_close(converter);
  return done;
}

/* UTF-16 starts with its byte-order mark, or else has a zero in one of its first two bytes. */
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

bool ms_file_is_wide(const char *bytes, size_t size)
{
  return !ms_text_equal(likely_encoding((const unsigned char *)bytes, size), "UTF-8");
}

/* Some programs pad a text with zero bytes, which would end it here; they become spaces. A long run
 * of them before more text is where a failed write lost its data. */
static ms_status blank_zeros(const char *path, char *text, size_t length)
{
  enum { LONGEST_PADDING = 256 };
  while (length > 0 && (text[length - 1] == '\0' || text[length - 1] == '\x1A'))
    text[--length] = '\0';
  for (size_t i = strlen(text), run = 0; i < length; i++) {
    run = text[i] ? 0 : run + 1;
    if (run > LONGEST_PADDING)
      return ms_fail(MS_ERROR_INPUT, "'%s' holds a block of zero bytes; it is damaged, or no text",
                     path);
    if (run > 0)
      text[i] = ' ';
  }
  return MS_OK;
}

/* Drops a byte-order mark, and makes every line end with "\n". */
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

static ms_status read_text(ms_pool *pool, const char *path, bool may_be_pipe, char **text)
{
  MS_SCRATCH(scratch);
  char *bytes = NULL;
  size_t size = 0, length = 0;
  MS_TRY(read_bytes(&scratch, path, may_be_pipe, &bytes, &size));
  MS_NEW(pool, *text, 2 * size + 1);
  if (!decode(likely_encoding((unsigned char *)bytes, size), bytes, size, *text, &length) &&
      !decode("ISO-8859-1", bytes, size, *text, &length))
    return ms_fail(MS_ERROR_INPUT, "'%s' is not a text file", path);
  MS_TRY(blank_zeros(path, *text, length));
  normalise(*text);
  return MS_OK;
}

ms_status ms_file_read_text(ms_pool *pool, const char *path, char **text)
{
  return read_text(pool, path, false, text);
}

ms_status ms_file_read_text_once(ms_pool *pool, const char *path, char **text)
{
  return read_text(pool, path, true, text);
}

ms_status ms_file_write_error(const char *path)
{
  return ms_fail(MS_ERROR_OTHER, "cannot write '%s': %s", path, strerror(errno));
}

ms_status ms_file_create(const char *path, FILE **file)
{
  *file = fopen(path, "we");
  return *file ? MS_OK : ms_file_write_error(path);
}

ms_status ms_file_close(const char *path, FILE *file)
{
  const bool failed = ferror(file);
  return fclose(file) != 0 || failed ? ms_file_write_error(path) : MS_OK;
}

typedef struct {
  char text[PATH_MAX + sizeof ".part"];
} draft_name;

static draft_name draft_of(const char *path)
{
  draft_name name = {""};
  ms_text_append(name.text, sizeof name.text, "%s.part", path);
  return name;
}

ms_status ms_file_draft(const char *path, FILE **file)
{
  *file = fopen(draft_of(path).text, "we");
  return *file ? MS_OK : ms_file_write_error(path);
}

static ms_status rename_or_remove_draft(const char *path, ms_status status)
{
  if (!status && rename(draft_of(path).text, path) != 0)
    status = ms_file_write_error(path);
  if (status)
    remove(draft_of(path).text);
  return status;
}

ms_status ms_file_publish(const char *path, FILE *file, ms_status written)
{
  return rename_or_remove_draft(path, ms_error_first(ms_file_close(path, file), written));
}

ms_status ms_file_reveal(const char *path, FILE *file)
{
  return rename_or_remove_draft(path, fflush(file) != 0 || ferror(file) ? ms_file_write_error(path)
                                                                        : MS_OK);
}

void ms_file_cut_to_lines(const char *path)
{
  FILE *file = fopen(path, "r+e");
  if (!file)
    return;
  off_t end = fseeko(file, 0, SEEK_END) == 0 ? ftello(file) : -1;
  while (end > 0 && fseeko(file, end - 1, SEEK_SET) == 0 && fgetc(file) != '\n')
    end--;
  (void)!ftruncate(fileno(file), end);
  fclose(file);
}

ms_status ms_file_move(const char *from, const char *to)
{
  if (rename(from, to) != 0)
    return ms_fail(MS_ERROR_OTHER, "cannot move '%s' to '%s': %s", from, to, strerror(errno));
  return MS_OK;
}

static int remove_entry(const char *path, const struct stat *about, int kind, struct FTW *place)
{
  (void)about, (void)kind, (void)place;
  return remove(path);
}

void ms_file_remove_tree(void *path)
{
  nftw(path, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

const char *ms_path_name(const char *path)
{
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

int ms_path_stem_length(const char *path)
{
  const char *name = ms_path_name(path);
  const size_t length = strlen(name) - (ms_text_ends_with(name, ".gz") ? 3 : 0);
  size_t stem = length;
  for (size_t i = 1; i < length; i++)
    if (name[i] == '.')
      stem = i;
  return (int)(name + stem - path);
}

ms_status ms_path_beside(ms_pool *pool, const char *path, const char *name, const char **result)
{
  return ms_pool_print(pool, result, "%.*s%s", *name == '/' ? 0 : (int)(ms_path_name(path) - path),
                       path, name);
}

ms_status ms_path_sibling(ms_pool *pool, const char *path, const char *ending, const char **result)
{
  for (int packed = 0; packed < 2; packed++) {
    MS_TRY(ms_pool_print(pool, result, "%.*s%s%s", ms_path_stem_length(path), path, ending,
                         packed ? ".gz" : ""));
    if (ms_file_exists(*result))
      return MS_OK;
  }
  *result = NULL;
  return MS_OK;
}

bool ms_file_exists(const char *path)
{
  struct stat status;
  return stat(path, &status) == 0;
}

ms_status ms_file_require_new(const char *path)
{
  if (ms_file_exists(path))
    return ms_fail(MS_ERROR_INPUT, "'%s' already exists; remove it, or give another --out", path);
  return MS_OK;
}

bool ms_file_is_folder(const char *path)
{
  struct stat status;
  return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

ms_status ms_file_make_folder(const char *path)
{
  MS_SCRATCH(scratch);
  char *parent;
  if (!*path)
    return ms_fail(MS_ERROR_INPUT, "a folder needs a name");
  MS_NEW(&scratch, parent, strlen(path) + 1);
  for (size_t i = 0; path[i]; i++) {
    parent[i] = path[i];
    const bool ends_a_name = path[i + 1] == '/' || !path[i + 1];
    if (!ends_a_name || mkdir(parent, 0777) == 0)
      continue;
    const int reason = errno;
    if (!ms_file_is_folder(parent))
      return ms_fail(reason == ENOSPC || reason == EDQUOT ? MS_ERROR_OTHER : MS_ERROR_INPUT,
                     "cannot make the folder '%s': %s", parent, strerror(reason));
  }
  return MS_OK;
}
