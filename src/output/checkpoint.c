/* The stream is a line "myosplit checkpoint FORMAT", then for each block a line "BYTES NAME" and
 * that many bytes in the machine's own order, and last a line "0 end".
 *
 * Blocks that grow may be stored in pieces. The piece "piece K" is the next part of the Kth of the
 * other blocks, which is then named "rest NAME". */
#include "output/checkpoint.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "base/io/file.h"
#include "base/text.h"

static const char title[] = "myosplit checkpoint ", piece_mark[] = "piece ", rest_mark[] = "rest ";
enum { LARGEST_RATIO = 1100 }; /* that deflate can reach */
enum { LEAST_FOR_PIECES = 1 << 16 };

/* Starts a gzip member where the file is. Readers take several members for one stream. */
static gzFile open_member(FILE *file, bool has_title)
{
  const int copy = dup(fileno(file));
  gzFile stream = gzdopen(copy, "wb1");
  if (!stream && copy >= 0)
    close(copy);
  if (stream && has_title && gzprintf(stream, "%s%d\n", title, MS_CHECKPOINT_FORMAT) <= 0) {
    gzclose(stream);
    return NULL;
  }
  return stream;
}

static bool put_block(gzFile stream, const char *mark, const char *name, const char *data,
                      size_t bytes)
{
  return gzprintf(stream, "%zu %s%s\n", bytes, mark, name) > 0 &&
         gzfwrite(data, 1, bytes, stream) == bytes;
}

/* After pieces, only what is not settled is left to write. */
static bool write_blocks(FILE *file, const ms_blocks *blocks, bool follows_pieces)
{
  gzFile stream = open_member(file, !follows_pieces);
  bool good = stream != NULL;
  for (int i = 0; good && i < blocks->count; i++) {
    const ms_block *block = &blocks->items[i];
    if (follows_pieces && block->settled > 0)
      good = put_block(stream, rest_mark, block->name, (const char *)block->data + block->settled,
                       block->bytes - block->settled);
    else
      good = put_block(stream, "", block->name, block->data, block->bytes);
  }
  good = good && gzputs(stream, "0 end\n") > 0;
  return gzclose(stream) == Z_OK && good;
}

static bool write_pieces(FILE *file, bool is_first, const ms_blocks *blocks, size_t *stored)
{
  gzFile stream = open_member(file, is_first);
  bool good = stream != NULL;
  for (int i = 0; good && i < blocks->count; i++) {
    const ms_block *block = &blocks->items[i];
    const size_t from = is_first ? 0 : stored[i];
    char number[16];
    snprintf(number, sizeof number, "%d", i);
    if (block->settled > from)
      good = put_block(stream, piece_mark, number, (const char *)block->data + from,
                       block->settled - from);
    stored[i] = block->settled;
  }
  return gzclose(stream) == Z_OK && good;
}

ms_status ms_checkpoint_write(const char *path, const ms_blocks *blocks)
{
  FILE *file;
  MS_TRY(ms_file_draft(path, &file));
  const bool good = write_blocks(file, blocks, false) && fsync(fileno(file)) == 0;
  return ms_file_publish(path, file, good ? MS_OK : ms_file_write_error(path));
}

/* Pieces need a spare copy on the disk, so they are for when the records outweigh the state. */
static bool is_mostly_settled(const ms_blocks *blocks)
{
  size_t settled = 0, all = 0;
  for (int i = 0; i < blocks->count; i++) {
    settled += blocks->items[i].settled;
    all += blocks->items[i].bytes;
  }
  return settled >= LEAST_FOR_PIECES && settled >= all / 8;
}

ms_status ms_checkpoint_update(ms_checkpoint_writer *writer, const ms_blocks *blocks, bool is_last)
{
  ms_growing_file *growing = writer->file;
  const bool has_pieces = !is_last && is_mostly_settled(blocks);
  bool is_empty, good = true;
  FILE *file;
  if (!writer->stored[growing->draft])
    MS_NEW(writer->pool, writer->stored[growing->draft], blocks->count);
  if (!has_pieces)
    ms_growing_forget(growing);
  MS_TRY(ms_growing_draft(growing, &file, &is_empty));
  if (has_pieces) {
    good = write_pieces(file, is_empty, blocks, writer->stored[growing->draft]);
    ms_growing_mark(growing, file);
  }
  good = good && write_blocks(file, blocks, has_pieces);
  return ms_growing_publish(growing, file, true, good ? MS_OK : ms_file_write_error(growing->path));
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

static bool is_piece_of(const ms_block *piece, int index)
{
  return strtol(piece->name + strlen(piece_mark), NULL, 10) == index;
}

static ms_status join_pieces(ms_pool *pool, const ms_blocks *pieces, int index, ms_block *rest)
{
  size_t bytes = 0;
  char *data;
  for (int p = 0; p < pieces->count; p++)
    bytes += is_piece_of(&pieces->items[p], index) ? pieces->items[p].bytes : 0;
  MS_NEW(pool, data, bytes + rest->bytes + 1);
  memcpy(data + bytes, rest->data, rest->bytes);
  *rest = (ms_block){
      .name = rest->name + strlen(rest_mark), .bytes = bytes + rest->bytes, .data = data};
  for (int p = 0; p < pieces->count; p++) {
    if (!is_piece_of(&pieces->items[p], index))
      continue;
    memcpy(data, pieces->items[p].data, pieces->items[p].bytes);
    data += pieces->items[p].bytes;
  }
  return MS_OK;
}

static ms_status file_block(ms_pool *pool, ms_block block, ms_blocks *pieces, ms_blocks *blocks)
{
  if (ms_text_starts_with(block.name, piece_mark)) {
    MS_APPEND(pool, *pieces, block);
    return MS_OK;
  }
  if (ms_text_starts_with(block.name, rest_mark))
    MS_TRY(join_pieces(pool, pieces, blocks->count, &block));
  MS_APPEND(pool, *blocks, block);
  return MS_OK;
}

ms_status ms_checkpoint_read(ms_pool *pool, const char *path, ms_blocks *blocks)
{
  MS_SCRATCH(scratch);
  char line[200], *end;
  struct stat about;
  ms_blocks pieces = {0};
  gzFile stream = stat(path, &about) == 0 ? gzopen(path, "rb") : NULL;
  if (!stream)
    return ms_fail(MS_ERROR_INPUT, "cannot read '%s': %s", path, strerror(errno));
  MS_TRY(ms_pool_defer(&scratch, close_stream, stream));
  if (!gzgets(stream, line, sizeof line) || !ms_text_starts_with(line, title))
    return damaged(path);
  const long format = strtol(line + strlen(title), NULL, 10);
  if (format < 1 || format > MS_CHECKPOINT_FORMAT)
    return ms_fail(MS_ERROR_INPUT,
                   "the checkpoint '%s' has format %ld, and this myosplit reads up to format %d",
                   path, format, MS_CHECKPOINT_FORMAT);
  blocks->path = path;
  blocks->format = (int)format;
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
    MS_TRY(file_block(pool, block, &pieces, blocks));
  }
  return damaged(path);
}

static ms_block *find(const ms_blocks *blocks, const char *name)
{
  for (int i = 0; i < blocks->count; i++)
    if (ms_text_equal(blocks->items[i].name, name))
      return &blocks->items[i];
  const char *slash = strchr(name, '/');
  return slash && blocks->format == 1 ? find(blocks, slash + 1) : NULL;
}

const ms_block *ms_checkpoint_find(const ms_blocks *blocks, const char *name)
{
  return find(blocks, name);
}

const ms_block *ms_checkpoint_take(const ms_blocks *blocks, const char *name)
{
  ms_block *block = find(blocks, name);
  if (block)
    block->name = "";
  return block;
}

void ms_checkpoint_drop(const ms_blocks *blocks, const char *text)
{
  for (int i = 0; i < blocks->count; i++)
    if (strstr(blocks->items[i].name, text))
      blocks->items[i].name = "";
}

ms_status ms_checkpoint_misfit(const ms_blocks *blocks, const char *name)
{
  return ms_fail(
      MS_ERROR_INPUT,
      "the checkpoint '%s' does not fit this case: its '%s' is absent or has another size",
      blocks->path, name);
}
