#include "output/series.h"

#include <unistd.h>

#include "base/io/file.h"
#include "output/folder.h"

/* A collection of fewer files costs little to write anew, and needs no spare copy to append to. */
enum { LEAST_FOR_SPARE = 32 };

static ms_status path_of(ms_pool *pool, const ms_series *series, int index, const char *ending,
                         const char **path)
{
  return ms_pool_print(pool, path, "%s/%s/%06d%s", series->folder, series->name, index, ending);
}

ms_status ms_series_create(ms_pool *pool, const char *folder, const char *name, const ms_mesh *mesh,
                           ms_series *series)
{
  const char *path;
  *series = (ms_series){.folder = folder, .name = name};
  MS_TRY(ms_pool_print(pool, &path, "%s/%s", folder, name));
  MS_TRY(ms_file_make_folder(path));
  MS_NEW(pool, series->collection, 1);
  MS_TRY(ms_pool_print(pool, &path, "%s/%s.pvd", folder, name));
  MS_TRY(ms_growing_create(pool, path, &series->collection->file));
  return ms_vtu_create(pool, mesh, &series->vtu);
}

/* Each file may be whole or in pieces, since a run may resume on another number of ranks. */
static ms_status list_files(const ms_series *series, int first, int count, const double *times,
                            FILE *file)
{
  for (int i = first; i < count; i++) {
    MS_SCRATCH(scratch);
    const char *path;
    MS_TRY(path_of(&scratch, series, i, ".pvtu", &path));
    fprintf(file, "<DataSet timestep=\"%.12g\" part=\"0\" file=\"%s/%06d.%s\"/>\n", times[i],
            series->name, i, ms_file_exists(path) ? "pvtu" : "vtu");
  }
  return MS_OK;
}

static ms_status write_collection(const ms_series *series, int count, const double *times)
{
  ms_growing_file *growing = series->collection->file;
  int *listed = &series->collection->listed[growing->draft];
  bool is_empty;
  FILE *file;
  MS_TRY(ms_growing_draft(growing, &file, &is_empty));
  if (is_empty)
    fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n",
          file);
  const ms_status status = list_files(series, is_empty ? 0 : *listed, count, times, file);
  *listed = count;
  if (count >= LEAST_FOR_SPARE)
    ms_growing_mark(growing, file);
  fputs("</Collection>\n</VTKFile>\n", file);
  return ms_growing_publish(growing, file, false, status);
}

ms_status ms_series_extend(const ms_series *series, int time_count, const double *times, int count,
                           const ms_field *fields)
{
  MS_SCRATCH(scratch);
  const char *path;
  MS_TRY(path_of(&scratch, series, time_count - 1, ".vtu", &path));
  MS_TRY(ms_vtu_write_shared(&series->vtu, path, count, fields));
  if (!ms_ranks_is_root(ms_mesh_ranks(series->vtu.mesh)))
    return MS_OK;
  return write_collection(series, time_count, times);
}

static ms_status remove_moment(const ms_series *series, int index, bool *found)
{
  static const char *const endings[] = {".vtu", ".pvtu", ".vtu.part", ".pvtu.part"};
  MS_SCRATCH(scratch);
  const char *path;
  MS_TRY(path_of(&scratch, series, index, "", &path));
  *found = ms_file_is_folder(path);
  ms_folder_remove_pieces(path, ".vtu");
  for (int e = 0; e < MS_COUNT(endings); e++) {
    MS_TRY(path_of(&scratch, series, index, endings[e], &path));
    *found |= unlink(path) == 0;
  }
  return MS_OK;
}

ms_status ms_series_rewind(const ms_series *series, int time_count, const double *times)
{
  if (!ms_ranks_is_root(ms_mesh_ranks(series->vtu.mesh)))
    return MS_OK;
  ms_growing_forget(series->collection->file);
  MS_TRY(write_collection(series, time_count, times));
  bool found = true;
  for (int index = time_count; found; index++)
    MS_TRY(remove_moment(series, index, &found));
  return MS_OK;
}
