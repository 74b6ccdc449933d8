/* The stream is a line "myosplit checkpoint FORMAT", then for each block a line "BYTES NAME" and
 * that many bytes in the machine's own order, and last a line "0 end". */
#include "output/checkpoint.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "base/io/file.h"
#include "base/text.h"

static const char title[] = "myosplit checkpoint ";
enum { LARGEST_RATIO = 1100 }; /* that deflate can reach */

ms_status ms_checkpoint_write(const char *path, const ms_blocks *blocks)
{
  FILE *file;
  MS_TRY(ms_file_draft(path, &file));
  const int copy = dup(fileno(file));
  gzFile stream = gzdopen(copy, "wb1");
  if (!stream && copy >= 0)
    close(copy);
  bool good = stream && gzprintf(stream, "%s%d\n", title, MS_CHECKPOINT_FORMAT) > 0;
  for (int i = 0; good && i < blocks->count; i++) {
    const ms_block *block = &blocks->items[i];
    good = gzprintf(stream, "%zu %s\n", block->bytes, block->name) > 0 &&
           gzfwrite(block->data, 1, block->bytes, stream) == block->bytes;
  }
  good = good && gzputs(stream, "0 end\n") > 0;
  good = gzclose(stream) == Z_OK && good && fsync(fileno(file)) == 0;
  return ms_file_publish(path, file, good ? MS_OK : ms_file_refusal(path));
}

static void close_stream(void *stream)
{
  gzclose(stream);
}

static ms_status damaged(const char *path)
{
  return ms_fail(MS_ERROR_INPUT,
                 "the checkpoint '%s' is damaged or cut off; run without --resume to start over",
                 path);
}

ms_status ms_checkpoint_read(ms_pool *pool, const char *path, ms_blocks *blocks)
{
  MS_SCRATCH(scratch);
  char line[200], *end;
  struct stat about;
  gzFile stream = stat(path, &about) == 0 ? gzopen(path, "rb") : NULL;
  if (!stream)
    return ms_fail(MS_ERROR_INPUT, "cannot read '%s': %s", path, strerror(errno));
  MS_TRY(ms_pool_defer(&scratch, close_stream, stream));
  if (!gzgets(stream, line, sizeof line) || !ms_text_starts_with(line, title))
    return damaged(path);
  const long format = strtol(line + strlen(title), NULL, 10);
  if (format != MS_CHECKPOINT_FORMAT)
    return ms_fail(MS_ERROR_INPUT,
                   "the checkpoint '%s' has format %ld, and this myosplit reads format %d", path,
                   format, MS_CHECKPOINT_FORMAT);
  while (gzgets(stream, line, sizeof line)) {
    if (ms_text_equal(line, "0 end\n")) {
      int error = Z_OK; /* the checksum is tested at the stream's end */
      const bool ends = gzgetc(stream) < 0;
      gzerror(stream, &error);
      return ends && error == Z_OK ? MS_OK : damaged(path);
    }
    ms_block block = {.bytes = strtoull(line, &end, 10)};
    char *data;
    if (*end != ' ' || block.bytes > LARGEST_RATIO * (size_t)about.st_size)
      break;
    MS_TRY(ms_pool_print(pool, &block.name, "%s", ms_text_trim(end)));
    MS_NEW(pool, data, block.bytes + 1);
    block.data = data;
    if (gzfread(data, 1, block.bytes, stream) != block.bytes)
      break;
    MS_APPEND(pool, *blocks, block);
  }
  return damaged(path);
}

static ms_block *find(const ms_blocks *blocks, const char *name)
{
  for (int i = 0; i < blocks->count; i++)
    if (ms_text_equal(blocks->items[i].name, name))
      return &blocks->items[i];
  return NULL;
}

bool ms_checkpoint_has(const ms_blocks *blocks, const char *name)
{
  return find(blocks, name) != NULL;
}

ms_status ms_checkpoint_take(const ms_blocks *blocks, const char *path, const char *name,
                             ms_block *found)
{
  ms_block *block = find(blocks, name);
  if (!block)
    return ms_fail(MS_ERROR_INPUT, "the checkpoint '%s' lacks '%s'", path, name);
  *found = *block;
  block->name = NULL; /* the cells and the tension's points use the same names */
  return MS_OK;
}

ms_status ms_checkpoint_misfit(const char *path, const char *name)
{
  return ms_fail(MS_ERROR_INPUT,
                 "the checkpoint '%s' does not fit this case: its '%s' has another size", path,
                 name);
}
