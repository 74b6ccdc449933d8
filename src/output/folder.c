#include "output/folder.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"

/* A run writes its summary first, so a folder without one holds no run. It moves last. */
static const char *const results[] = {"case.ini", "traces.csv", "report.html", "fields.pvd",
                                      "fields",   "fibres.vtu", "summary.json"};

static ms_status first_unused(ms_pool *pool, const char *stem, int number, const char **path)
{
  do
    MS_TRY(ms_pool_print(pool, path, number ? "%s-%d" : "%s", stem, number));
  while (number += number ? 1 : 2, ms_file_exists(*path));
  return MS_OK;
}

ms_status ms_folder_choose(ms_pool *pool, const char *name, const char **folder)
{
  const char *stem;
  MS_TRY(ms_pool_print(pool, &stem, "results/%s", name));
  return first_unused(pool, stem, 0, folder);
}

ms_status ms_folder_prepare(ms_pool *pool, const char *folder, const char **moved)
{
  const char *from, *to;
  *moved = NULL;
  MS_TRY(ms_file_make_folder(folder));
  if (access(folder, W_OK) != 0)
    return ms_fail(MS_ERROR_INPUT, "cannot write in '%s': %s", folder, strerror(errno));
  MS_TRY(ms_pool_print(pool, &from, "%s/summary.json", folder));
  if (ms_file_exists(from)) {
    MS_TRY(ms_pool_print(pool, &to, "%s/earlier", folder));
    MS_TRY(first_unused(pool, to, 1, moved));
    MS_TRY(ms_file_make_folder(*moved));
  }
  for (int i = 0; i < MS_COUNT(results); i++) {
    MS_TRY(ms_pool_print(pool, &from, "%s/%s", folder, results[i]));
    if (!ms_file_exists(from))
      continue;
    if (!*moved)
      return ms_fail(MS_ERROR_INPUT, "the run would overwrite '%s'; choose another --out", from);
    MS_TRY(ms_pool_print(pool, &to, "%s/%s", *moved, results[i]));
    if (rename(from, to) != 0)
      return ms_fail(MS_ERROR_OTHER, "cannot move '%s' aside: %s", from, strerror(errno));
  }
  return MS_OK;
}
