#include "run/dispatch.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "base/io/file.h"
#include "base/text.h"
#include "linalg/blas.h"
#include "run/run.h"

/* What the root rank broadcasts first. The case follows as zero-terminated strings: its name, its
 * source and the folder, and then the key, value and place of each entry. */
typedef struct {
  ms_job job;
  int threads;
  size_t bytes; /* of those strings */
} order;

static bool commands_differ(ms_ranks *world, char *const *words)
{
  unsigned long sum = 0;
  for (; *words; words++)
    sum = crc32_z(sum, (const Bytef *)*words, strlen(*words) + 1);
  const double least = ms_ranks_least(world, (double)sum);
  return ms_ranks_any(world, (double)sum != least);
}

ms_status ms_dispatch_start(char *const *words, ms_ranks *room, ms_ranks **world)
{
  int index, count;
  *world = NULL;
  ms_ranks_launched(&index, &count);
  if (count == 1)
    return MS_OK;
  if (!ms_petsc_version())
    return ms_fail(MS_ERROR_INPUT,
                   "this build lacks PETSc, so it cannot run on %d ranks; start it without mpirun",
                   count);
  ms_ranks_open(ms_mpi_start(), room);
  MS_TRY(ms_ranks_agree(room, ms_blas_start()));
  MS_TRY(ms_petsc_start());
  if (commands_differ(room, words))
    return ms_fail(MS_ERROR_INPUT,
                   "the %d ranks were given different commands, but they share one run; start "
                   "separate runs without mpirun",
                   count);
  *world = room;
  /* Ranks that are not bound to cores would each take all of them. */
  if (!getenv("OMP_NUM_THREADS"))
    ms_machine_use_threads((int)fmax(
        1, fmin(ms_machine_threads(), (double)sysconf(_SC_NPROCESSORS_ONLN) / room->sharers)));
  return MS_OK;
}

/* Ranks may wait here for hours, so they sleep in a barrier and leave their cores free. */
static void broadcast_order(const ms_ranks *world, order *o)
{
  ms_mpi_barrier(world->comm, INFINITY);
  ms_mpi_broadcast(world->comm, 0, sizeof *o, o);
}

void ms_dispatch_stop(ms_ranks *world)
{
  if (world)
    broadcast_order(world, &(order){.job = MS_JOB_QUIT});
}

/* Why the root rank must run the case alone, or NULL. */
static const char *why_single_rank(ms_case *settings)
{
  const ms_case_entry *backend = ms_case_given(settings, "solver.backend"),
                      *solver = ms_case_given(settings, "tissue.solver");
  if (!ms_case_has_mesh(settings))
    return "The case has no mesh";
  if (backend && ms_text_equal(backend->text, "native"))
    return "solver.backend is native";
  if (solver && ms_text_index(solver->text, "modes spectral") >= 0)
    return "tissue.solver takes the whole box at once";
  return NULL;
}

static ms_status write_case(ms_pool *pool, const ms_case *settings, const char *folder, char **text,
                            size_t *bytes)
{
  FILE *memory = open_memstream(text, bytes);
  if (!memory)
    return ms_fail_memory();
  fprintf(memory, "%s%c%s%c%s%c", settings->name, 0, settings->source, 0, folder, 0);
  for (int i = 0; i < settings->entries.count; i++) {
    const ms_case_entry *entry = &settings->entries.items[i];
    if (entry->place)
      fprintf(memory, "%s%c%s%c%s%c", entry->key, 0, entry->text, 0, entry->place, 0);
  }
  const ms_status status = ms_file_close("the case for the other ranks", memory);
  return ms_error_first(status, ms_pool_defer(pool, free, *text));
}

static const char *next_word(const char **text)
{
  const char *word = *text;
  *text += strlen(word) + 1;
  return word;
}

static ms_status read_case(ms_pool *pool, const char *text, size_t bytes, ms_case **settings,
                           const char **folder)
{
  const char *end = text + bytes;
  MS_TRY(ms_case_create(next_word(&text), settings));
  MS_TRY(ms_pool_defer(pool, ms_case_release, *settings));
  (*settings)->source = next_word(&text);
  *folder = next_word(&text);
  while (text < end) {
    const char *key = next_word(&text), *value = next_word(&text);
    MS_TRY(ms_case_assign(*settings, key, value, next_word(&text), NULL));
  }
  return MS_OK;
}

ms_status ms_dispatch_job(ms_pool *pool, ms_ranks *world, ms_job job, ms_case *settings,
                          const char *folder, const ms_observer *observer, ms_ranks **ranks)
{
  MS_SCRATCH(scratch);
  order o = {.job = job, .threads = ms_machine_threads()};
  char *text = NULL;
  *ranks = NULL;
  if (!world)
    return MS_OK;
  const char *reason = why_single_rank(settings);
  if (reason) {
    ms_notify(observer, "%s, so one of the %d ranks runs it.", reason, world->count);
    return MS_OK;
  }
  MS_TRY(write_case(&scratch, settings, folder, &text, &o.bytes));
  MS_NEW(pool, *ranks, 1);
  MS_TRY(ms_pool_defer(pool, ms_ranks_close, *ranks));
  broadcast_order(world, &o);
  ms_ranks_open(world->comm, *ranks);
  ms_ranks_take_best(*ranks, 0, o.bytes, text); /* a broadcast, since the root rank wins a tie */
  return ms_ranks_agree(*ranks, MS_OK);
}

ms_status ms_dispatch_check(ms_pool *pool, ms_ranks *world, ms_case *settings,
                            const ms_observer *observer, ms_simulation **result)
{
  ms_ranks *ranks;
  MS_TRY(ms_dispatch_job(pool, world, MS_JOB_CHECK, settings, "", observer, &ranks));
  return ms_simulation_create_on(pool, ranks, settings, observer, result);
}

static ms_status do_job(const order *o, const ms_observer *observer, const ms_run_share *share)
{
  MS_SCRATCH(scratch);
  ms_simulation *simulation;
  ms_case *settings = NULL;
  const char *folder = NULL;
  char *text = ms_pool_allocate(&scratch, o->bytes, 1);
  if (!text)
    return ms_ranks_agree(share->ranks, ms_fail_memory());
  ms_ranks_take_best(share->ranks, 0, o->bytes, text);
  if (share->ranks->has_failed) /* and the text may not have come */
    return ms_ranks_agree(share->ranks, MS_OK);
  MS_TRY(ms_ranks_agree(share->ranks, read_case(&scratch, text, o->bytes, &settings, &folder)));
  ms_machine_use_threads(o->threads);
  if (o->job == MS_JOB_CHECK)
    return ms_simulation_create_on(&scratch, share->ranks, settings, NULL, &simulation);
  return ms_run_sharing(settings, folder, observer, share);
}

void ms_dispatch_serve(ms_ranks *world, const ms_observer *observer)
{
  ms_prepace_cache prepacing = {0};
  order o = {0};
  for (broadcast_order(world, &o); o.job != MS_JOB_QUIT; broadcast_order(world, &o)) {
    ms_ranks ranks;
    ms_ranks_open(world->comm, &ranks);
    /* The root rank has the same error, and prints it. */
    ms_error_free(do_job(&o, observer,
                         &(ms_run_share){.resumes = o.job == MS_JOB_RESUME,
                                         .prepacing = &prepacing,
                                         .ranks = &ranks}));
    ms_ranks_close(&ranks);
  }
  ms_pool_clear(&prepacing.pool);
}
