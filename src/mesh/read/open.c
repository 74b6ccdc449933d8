/* Cursors over a mesh's files. */
#include <string.h>

#include "base/io/file.h"
#include "base/text.h"
#include "mesh/read/formats.h"

ms_status ms_cursor_open(ms_pool *pool, const char *path, ms_cursor *cursor)
{
  char *bytes;
  size_t size;
  MS_TRY(ms_file_read(pool, path, &bytes, &size));
  const size_t opening = size < MS_OPENING ? size : MS_OPENING;
  const bool has_old_line_ends =
      memchr(bytes, '\r', opening) && !memchr(bytes, '\n', opening) && !memchr(bytes, 0, opening);
  if (ms_file_is_wide(bytes, size) || ms_text_starts_with(bytes, "\xEF\xBB\xBF") ||
      has_old_line_ends) {
    MS_TRY(ms_file_read_text(pool, path, &bytes));
    size = strlen(bytes);
  }
  *cursor = ms_cursor_over(path, bytes, size);
  return MS_OK;
}

ms_status ms_cursor_finish(ms_contents *file, ms_cursor *cursor)
{
  if (cursor->binary ? cursor->at == cursor->end : !ms_cursor_more(cursor))
    return MS_OK;
  return ms_contents_ignore(file, "the last %td bytes of %s, which its count leaves out",
                            cursor->end - cursor->at, ms_path_name(cursor->path));
}

ms_status ms_cursor_open_part(const ms_contents *file, const char *stands_for, const char *ending,
                              ms_cursor *cursor)
{
  const char *path = file->path;
  *cursor = ms_cursor_over(NULL, "", 0);
  if (!ms_text_alike(stands_for, ending))
    MS_TRY(ms_path_sibling(file->pool, file->path, ending, &path));
  if (!path || (file->host && path != file->path))
    return MS_OK;
  MS_TRY(ms_cursor_open(file->pool, path, cursor));
  cursor->comment = "#";
  return MS_OK;
}

ms_status ms_cursor_open_parts(const ms_contents *file, const char *stands_for, const char *format,
                               int count, const char *const *endings, ms_cursor *parts)
{
  for (int i = 0; i < count; i++) {
    MS_TRY(ms_cursor_open_part(file, stands_for, endings[i], &parts[i]));
    if (!file->host && i < 2 && !parts[i].path)
      return ms_fail(MS_ERROR_INPUT, "%s: %s mesh needs '%.*s%s' too", file->path, format,
                     ms_path_stem_length(file->path), file->path, endings[i]);
  }
  return MS_OK;
}
