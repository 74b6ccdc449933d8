/* A case run by the command in a process of its own, and read back from its folder. */
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/io/file.h"
#include "base/text.h"
#include "output/json.h"
#include "study/bench/bench.h"

extern char **environ; /* NOLINT(readability-redundant-declaration): few systems declare it */

/* What to run. Each list ends with NULL, or is NULL. */
typedef struct {
  const char *command, *name;
  int threads, ranks; /* with no ranks, it is run without mpirun */
  const char *const *keys, *const *more_keys, *const *options;
} request;

typedef struct {
  const char *name, *out, *log;
  pid_t process;
} child;

typedef MS_LIST(char *) word_list;

static ms_status execute(char *const *words, child *run)
{
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, run->log, O_WRONLY | O_CREAT, 0600);
  const int error = posix_spawnp(&run->process, words[0], &actions, NULL, words, environ);
  posix_spawn_file_actions_destroy(&actions);
  return error ? ms_fail(MS_ERROR_OTHER, "cannot start %s: %s", words[0], strerror(error)) : MS_OK;
}

static ms_status await(const child *run)
{
  int status = 0;
  while (waitpid(run->process, &status, 0) < 0)
    if (errno != EINTR)
      return ms_fail(MS_ERROR_OTHER, "lost the run of %s: %s", run->name, strerror(errno));
  if (status == 0)
    return MS_OK;
  MS_SCRATCH(scratch);
  char *text;
  MS_TRY(ms_file_read_text(&scratch, run->log, &text));
  return ms_fail(WEXITSTATUS(status) == MS_ERROR_INPUT ? MS_ERROR_INPUT : MS_ERROR_OTHER,
                 "%s failed\n%s", run->name, ms_text_trim(text));
}

/* Waits for a run, and reads its summary. */
static ms_status collect(ms_pool *pool, const child *run, ms_bench_result *result)
{
  const char *path;
  MS_TRY(await(run));
  MS_TRY(ms_pool_print(pool, &path, "%s/summary.json", run->out));
  result->summary = json_load_file(path, 0, NULL);
  if (!result->summary)
    return ms_fail(MS_ERROR_OTHER, "cannot read %s", path);
  MS_TRY(ms_pool_defer(pool, ms_json_release, result->summary));
  return ms_pool_print(pool, &result->traces_path, "%s/traces.csv", run->out);
}

ms_status ms_bench_make_folder(ms_pool *pool, const char **folder)
{
  const char *temporary = getenv("TMPDIR");
  char *path;
  MS_TRY(ms_pool_print(pool, folder, "%s/myosplit-XXXXXX",
                       temporary && *temporary ? temporary : "/tmp"));
  MS_TRY(ms_text_copy(pool, *folder, &path));
  if (!mkdtemp(path))
    return ms_fail(MS_ERROR_OTHER, "cannot make %s: %s", path, strerror(errno));
  *folder = path;
  return ms_pool_defer(pool, ms_file_remove_tree, path);
}

/* Appends copies of the texts, each after `flag` unless that is NULL. */
static ms_status add_words(ms_pool *pool, word_list *words, const char *flag,
                           const char *const *texts)
{
  for (; texts && *texts; texts++) {
    char *copy;
    MS_TRY(add_words(pool, words, NULL, MS_KEYS(flag)));
    MS_TRY(ms_text_copy(pool, *texts, &copy));
    MS_APPEND(pool, *words, copy);
  }
  return MS_OK;
}

static ms_status launch(ms_pool *pool, const char *program, request r, child *run)
{
  const char *folder, *threads, *ranks;
  word_list words = {0};
  *run = (child){.name = r.name};
  MS_TRY(ms_bench_make_folder(pool, &folder));
  MS_TRY(ms_pool_print(pool, &run->out, "%s/run", folder));
  MS_TRY(ms_pool_print(pool, &run->log, "%s/errors", folder));
  MS_TRY(ms_pool_print(pool, &threads, "%d", r.threads));
  MS_TRY(ms_pool_print(pool, &ranks, "%d", r.ranks));
  if (r.ranks > 0)
    MS_TRY(add_words(pool, &words, NULL, MS_KEYS("mpirun", "--oversubscribe", "-n", ranks)));
  MS_TRY(add_words(
      pool, &words, NULL,
      MS_KEYS(program, r.command, r.name, "--quiet", "--threads", threads, "--out", run->out)));
  MS_TRY(add_words(pool, &words, "--set", r.keys));
  MS_TRY(add_words(pool, &words, "--set", r.more_keys));
  MS_TRY(add_words(pool, &words, NULL, r.options));
  MS_APPEND(pool, words, NULL);
  return execute(words.items, run);
}

ms_status ms_bench_spawn(const ms_bench *bench, const char *name, int threads,
                         const char *const *keys, const char *const *more, ms_bench_result *result)
{
  child run;
  MS_TRY(launch(bench->pool, bench->program, (request){"run", name, threads, .keys = keys, more},
                &run));
  return collect(bench->pool, &run, result);
}

ms_status ms_bench_spawn_pair(const ms_bench *bench, const char *name, const char *const *keys,
                              ms_bench_result results[2])
{
  child first;
  MS_TRY(launch(bench->pool, bench->program, (request){"run", name, 1, .keys = keys}, &first));
  /* The first is waited for even if the second fails, since its folder is about to go. */
  const ms_status second = ms_bench_spawn(bench, name, 1, keys, NULL, &results[1]);
  return ms_error_first(second, collect(bench->pool, &first, &results[0]));
}

ms_status ms_bench_spawn_ranks(const ms_bench *bench, const char *name, int ranks,
                               const char *const *keys, const char *const *more,
                               ms_bench_result *result)
{
  child run;
  MS_TRY(launch(bench->pool, bench->program, (request){"run", name, 1, ranks, .keys = keys, more},
                &run));
  return collect(bench->pool, &run, result);
}

static double seconds_of_children(void)
{
  struct rusage usage = {0};
  getrusage(RUSAGE_CHILDREN, &usage);
  return (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
         1e-6 * (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
}

ms_status ms_bench_time_command(const ms_bench *bench, const char *command, const char *name,
                                const char *const *options, double *seconds)
{
  MS_SCRATCH(scratch);
  child run;
  const double before = seconds_of_children();
  MS_TRY(launch(&scratch, bench->program, (request){command, name, 1, .options = options}, &run));
  MS_TRY(await(&run));
  *seconds = seconds_of_children() - before;
  return MS_OK;
}

double ms_bench_stepping_seconds(const ms_bench_result *run)
{
  return ms_bench_figure(run, "stage_s.cells") + ms_bench_figure(run, "stage_s.bidomain") +
         ms_bench_figure(run, "stage_s.mechanics");
}

double ms_bench_figure(const ms_bench_result *result, const char *path)
{
  const json_t *value = result->summary;
  for (size_t length; value && *path; path += length + (path[length] == '.')) {
    length = strcspn(path, ".");
    value = json_is_array(value) ? json_array_get(value, strtoul(path, NULL, 10))
                                 : json_object_getn(value, path, length);
  }
  return json_is_number(value) ? json_number_value(value) : NAN;
}
