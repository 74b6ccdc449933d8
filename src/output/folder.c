#include "output/folder.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"

/* The first of each kind's files is written first, so a folder without it holds no such results. */
static const char *const results[][10] = {
    [MS_FOLDER_RUN] = {"summary.json", "case.ini", "traces.csv", "report.html", "fields.pvd",
                       "fields", "bath.pvd", "bath", "fibres.vtu"},
    [MS_FOLDER_STUDY] = {"study.csv", "study.md", "study.tex", "report.html", "runs"}};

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

ms_status ms_folder_prepare(ms_pool *pool, const char *folder, ms_folder_kind kind,
                            const char **moved)
{
  const char *from, *to;
  *moved = NULL;
  MS_TRY(ms_file_make_folder(folder));
  if (access(folder, W_OK) != 0)
    return ms_fail(MS_ERROR_INPUT, "cannot write in '%s': %s", folder, strerror(errno));
  MS_TRY(ms_pool_print(pool, &from, "%s/%s", folder, results[kind][0]));
  if (ms_file_exists(from)) {
    MS_TRY(ms_pool_print(pool, &to, "%s/earlier", folder));
    MS_TRY(first_unused(pool, to, 1, moved));
    MS_TRY(ms_file_make_folder(*moved));
  }
  for (const char *const *name = results[kind]; *name; name++) {
    MS_TRY(ms_pool_print(pool, &from, "%s/%s", folder, *name));
    if (!ms_file_exists(from))
      continue;
    if (!*moved)
      return ms_fail(MS_ERROR_INPUT, "the run would overwrite '%s'; choose another --out", from);
    MS_TRY(ms_pool_print(pool, &to, "%s/%s", *moved, *name));
    if (rename(from, to) != 0)
      return ms_fail(MS_ERROR_OTHER, "cannot move '%s' aside: %s", from, strerror(errno));
  }
  return MS_OK;
}
