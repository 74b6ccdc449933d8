#include "output/growing.h"

#include <sys/stat.h>
#include <unistd.h>

#include "base/io/file.h"

static void remove_spare(void *object)
{
  const ms_growing_file *growing = object;
  if (!growing->is_used)
    return;
  unlink(growing->draft_path);
  unlink(growing->link_path);
}

ms_status ms_growing_create(ms_pool *pool, const char *path, ms_growing_file **result)
{
  MS_NEW(pool, *result, 1);
  ms_growing_file *growing = *result;
  MS_TRY(ms_pool_print(pool, &growing->path, "%s", path));
  MS_TRY(ms_pool_print(pool, &growing->draft_path, "%s.part", path));
  MS_TRY(ms_pool_print(pool, &growing->link_path, "%s.old.part", path));
  return ms_pool_defer(pool, remove_spare, growing);
}

/* The spare copy cannot serve if the user has changed it, or made a hard link to it as a backup. */
static bool can_reuse_draft(const ms_growing_file *growing)
{
  struct stat about;
  return growing->copies[growing->draft].lasting > 0 && stat(growing->draft_path, &about) == 0 &&
         about.st_nlink == 1 && about.st_ino == growing->copies[growing->draft].inode &&
         about.st_size == growing->copies[growing->draft].size;
}

ms_status ms_growing_draft(ms_growing_file *growing, FILE **file, bool *is_empty)
{
  const off_t lasting = growing->copies[growing->draft].lasting;
  *file = can_reuse_draft(growing) ? fopen(growing->draft_path, "r+e") : NULL;
  growing->copies[growing->draft].lasting = 0;
  growing->is_used = true;
  *is_empty = !*file || fseeko(*file, lasting, SEEK_SET) != 0 || fflush(*file) != 0;
  if (!*is_empty)
    return MS_OK;
  if (*file)
    fclose(*file);
  unlink(growing->draft_path);
  return ms_file_draft(growing->path, file);
}

/* The position of the file's descriptor, since zlib writes through that and not the stream. */
static off_t position_of(FILE *file)
{
  return fflush(file) == 0 ? lseek(fileno(file), 0, SEEK_CUR) : -1;
}

void ms_growing_mark(ms_growing_file *growing, FILE *file)
{
  growing->copies[growing->draft].lasting = position_of(file);
}

static ms_status complete_draft(ms_growing_file *growing, FILE *file, bool is_synced)
{
  struct stat about;
  const off_t size = position_of(file);
  if (size < 0 || fstat(fileno(file), &about) != 0 ||
      (about.st_size > size && ftruncate(fileno(file), size) != 0) ||
      (is_synced && fsync(fileno(file)) != 0))
    return ms_file_write_error(growing->path);
  growing->copies[growing->draft].size = size;
  growing->copies[growing->draft].inode = about.st_ino;
  return MS_OK;
}

ms_status ms_growing_publish(ms_growing_file *growing, FILE *file, bool is_synced,
                             ms_status written)
{
  const int shown = 1 - growing->draft;
  if (!written)
    written = complete_draft(growing, file, is_synced);
  /* A file system without hard links keeps no spare, and each version is written whole. */
  const bool keeps_spare = !written && growing->copies[shown].lasting > 0 &&
                           link(growing->path, growing->link_path) == 0;
  const ms_status status = ms_file_publish(growing->path, file, written);
  if (status || !keeps_spare || rename(growing->link_path, growing->draft_path) != 0)
    unlink(growing->link_path);
  if (status)
    ms_growing_forget(growing);
  growing->draft = shown;
  return status;
}

void ms_growing_forget(ms_growing_file *growing)
{
  growing->copies[0].lasting = growing->copies[1].lasting = 0;
}
