#include "output/folder.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/io/file.h"
#include "base/text.h"
#include "output/checkpoint.h"

/* The first of each kind's files is written first and moved last, so a folder without it holds no
 * such results. */
enum { MOST_RESULTS = 20 };
static const char *const results[][MOST_RESULTS] = {
    [MS_FOLDER_RUN] = {"summary.json", "case.ini", "traces.csv", "report.html", "fields.pvd",
                       "fields", "bath.pvd", "bath", "fibres.vtu", "fibres.pvtu", "fibres",
                       "filaments.csv", "filaments.pvd", "filaments", "unloaded.vtu",
                       MS_CHECKPOINT_FOLDER, MS_CHECKPOINT_FILE},
    [MS_FOLDER_STUDY] = {"study.csv", "study.md", "study.tex", "study.json", "report.html", "runs",
                         MS_STUDY_PROGRESS_FOLDER}};

/* Tries STEM-1, STEM-2 and so on; or from the number 0 STEM itself, STEM-2 and so on. */
static ms_status first_unused(ms_pool *pool, const char *stem, int number, const char **path,
                              const char **last_used)
{
  for (;; number += number ? 1 : 2) {
    MS_TRY(ms_pool_print(pool, path, number ? "%s-%d" : "%s", stem, number));
    if (!ms_file_exists(*path))
      return MS_OK;
    *last_used = *path;
  }
}

static void remove_if_empty(void *folder)
{
  rmdir(folder);
}

/* Makes a folder if it can. Clearing the pool removes it again, unless something was put in it. */
static ms_status try_to_make(ms_pool *pool, const char *folder, bool *is_made)
{
  char *copy;
  MS_TRY(ms_text_copy(pool, folder, &copy));
  *is_made = mkdir(copy, 0777) == 0;
  return *is_made ? ms_pool_defer(pool, remove_if_empty, copy) : MS_OK;
}

ms_status ms_folder_choose(ms_pool *pool, const char *name, bool is_new, const char **folder)
{
  const char *stem, *last = NULL;
  bool is_made;
  MS_TRY(ms_pool_print(pool, &stem, "results/%s", name));
  MS_TRY(try_to_make(pool, "results", &is_made));
  /* Making the folder reserves it against runs that start at the same moment. */
  for (const char *tried = ""; true; tried = *folder) {
    MS_TRY(first_unused(pool, stem, 0, folder, &last));
    if (!is_new && last) {
      *folder = last;
      return MS_OK;
    }
    MS_TRY(try_to_make(pool, *folder, &is_made));
    if (is_made || ms_text_equal(tried, *folder)) /* after two failures, the claim will say why */
      return MS_OK;
  }
}

static void close_listing(void *listing)
{
  closedir(listing);
}

/* The claim is a lock on the open folder. Where that cannot be had, the run goes on without it. */
ms_status ms_folder_claim(ms_pool *pool, const char *folder)
{
  MS_TRY(ms_file_make_folder(folder));
  if (access(folder, W_OK) != 0)
    return ms_fail(MS_ERROR_INPUT, "cannot write in '%s': %s", folder, strerror(errno));
  DIR *listing = opendir(folder);
  if (!listing)
    return MS_OK;
  MS_TRY(ms_pool_defer(pool, close_listing, listing));
  if (flock(dirfd(listing), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
    return ms_fail(MS_ERROR_INPUT,
                   "another run is writing in '%s'; wait for it, or choose another --out", folder);
  return MS_OK;
}

static ms_status make_earlier_folder(ms_pool *pool, const char *folder, const char **earlier)
{
  const char *stem, *last;
  MS_TRY(ms_pool_print(pool, &stem, "%s/earlier", folder));
  MS_TRY(first_unused(pool, stem, 1, earlier, &last));
  return ms_file_make_folder(*earlier);
}

static ms_status move_file(const char *folder, const char *name, const char *new_folder)
{
  MS_SCRATCH(scratch);
  const char *from, *to;
  MS_TRY(ms_pool_print(&scratch, &from, "%s/%s", folder, name));
  MS_TRY(ms_pool_print(&scratch, &to, "%s/%s", new_folder, name));
  return ms_file_move(from, to);
}

/* Whether a run wrote this entry of a subfolder. Nearly all of those are a number and an ending. */
static bool is_result(const char *name)
{
  const char *ending = name + strspn(name, "0123456789");
  if (ending == name)
    return ms_text_starts_with(name, "reference-") || ms_text_equal(name, "plan.json");
  return !*ending || ms_text_index(ending, ".vtu .pvtu .gz .vtu.part .pvtu.part .gz.part") >= 0;
}

/* Moves a file or a subfolder of results. What the user has put in a subfolder stays there. */
static ms_status move_results(const char *folder, const char *name, const char *new_folder)
{
  MS_SCRATCH(scratch);
  MS_LIST(const char *) own = {0};
  const char *from, *to, *entry_name;
  bool has_others = false;
  MS_TRY(ms_pool_print(&scratch, &from, "%s/%s", folder, name));
  DIR *listing = opendir(from);
  if (!listing)
    return move_file(folder, name, new_folder);
  MS_TRY(ms_pool_defer(&scratch, close_listing, listing));
  for (const struct dirent *entry; (entry = readdir(listing));) {
    MS_TRY(ms_pool_print(&scratch, &entry_name, "%s", entry->d_name));
    if (is_result(entry_name))
      MS_APPEND(&scratch, own, entry_name);
    else
      has_others |= ms_text_index(entry_name, ". ..") < 0;
  }
  if (!has_others)
    return move_file(folder, name, new_folder);
  MS_TRY(ms_pool_print(&scratch, &to, "%s/%s", new_folder, name));
  if (own.count > 0)
    MS_TRY(ms_file_make_folder(to));
  for (int i = 0; i < own.count; i++)
    MS_TRY(move_file(from, own.items[i], to));
  return MS_OK;
}

ms_status ms_folder_move_aside(ms_pool *pool, const char *folder, const char *name,
                               const char **moved)
{
  MS_TRY(make_earlier_folder(pool, folder, moved));
  return move_file(folder, name, *moved);
}

ms_status ms_folder_prepare(ms_pool *pool, const char *folder, ms_folder_kind kind,
                            const char **moved)
{
  const char *from;
  *moved = NULL;
  MS_TRY(ms_folder_claim(pool, folder));
  MS_TRY(ms_pool_print(pool, &from, "%s/%s", folder, results[kind][0]));
  if (ms_file_exists(from))
    MS_TRY(make_earlier_folder(pool, folder, moved));
  for (int i = MOST_RESULTS - 1; i >= 0; i--) {
    const char *name = results[kind][i];
    if (!name)
      continue;
    MS_TRY(ms_pool_print(pool, &from, "%s/%s", folder, name));
    if (!ms_file_exists(from))
      continue;
    if (!*moved)
      return ms_fail(MS_ERROR_INPUT, "the run would overwrite '%s'; choose another --out", from);
    MS_TRY(move_results(folder, name, *moved));
  }
  return MS_OK;
}

void ms_folder_remove_pieces(const char *folder, const char *ending)
{
  DIR *listing = opendir(folder);
  if (!listing)
    return;
  bool has_removed = false;
  for (const struct dirent *entry; (entry = readdir(listing));) {
    const size_t digits = strspn(entry->d_name, "0123456789");
    if (digits == 0 || !ms_text_starts_with(entry->d_name + digits, ending))
      continue;
    const char *rest = entry->d_name + digits + strlen(ending);
    if (!*rest || ms_text_equal(rest, ".part"))
      has_removed |= unlinkat(dirfd(listing), entry->d_name, 0) == 0;
  }
  closedir(listing);
  if (has_removed)
    rmdir(folder);
}
