#include "output/series.h"

#include "base/io/file.h"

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
  return ms_vtu_create(pool, mesh, &series->vtu);
}

/* A run that was resumed may have had another number of ranks before. */
static ms_status list_files(const ms_series *series, int count, const double *times, FILE *file)
{
  fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n",
        file);
  for (int i = 0; i < count; i++) {
    MS_SCRATCH(scratch);
    const char *path;
    MS_TRY(path_of(&scratch, series, i, ".pvtu", &path));
    fprintf(file, "<DataSet timestep=\"%.12g\" part=\"0\" file=\"%s/%06d.%s\"/>\n", times[i],
            series->name, i, ms_file_exists(path) ? "pvtu" : "vtu");
  }
  fputs("</Collection>\n</VTKFile>\n", file);
  return MS_OK;
}

static ms_status write_collection(const ms_series *series, int count, const double *times)
{
  MS_SCRATCH(scratch);
  const char *path;
  FILE *file;
  MS_TRY(ms_pool_print(&scratch, &path, "%s/%s.pvd", series->folder, series->name));
  MS_TRY(ms_file_draft(path, &file));
  return ms_file_publish(path, file, list_files(series, count, times, file));
}

ms_status ms_series_extend(const ms_series *series, int time_count, const double *times, int count,
                           const ms_field *fields)
{
  MS_SCRATCH(scratch);
  const char *path;
  MS_TRY(path_of(&scratch, series, time_count - 1, ".vtu", &path));
  MS_TRY(ms_vtu_write_shared(&series->vtu, path, count, fields));
  return ms_ranks_is_lead(ms_mesh_ranks(series->vtu.mesh))
             ? write_collection(series, time_count, times)
             : MS_OK;
}

ms_status ms_series_rewind(const ms_series *series, int time_count, const double *times)
{
  static const char *const endings[] = {".vtu", ".pvtu", ""};
  if (!ms_ranks_is_lead(ms_mesh_ranks(series->vtu.mesh)))
    return MS_OK;
  MS_TRY(write_collection(series, time_count, times));
  for (int index = time_count, found = true; found; index++) {
    MS_SCRATCH(scratch);
    found = false;
    for (int e = 0; e < MS_COUNT(endings); e++) {
      const char *path;
      MS_TRY(path_of(&scratch, series, index, endings[e], &path));
      found |= ms_file_exists(path);
      ms_file_remove_tree((char *)path);
    }
  }
  return MS_OK;
}
