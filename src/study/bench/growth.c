/* What ten times the output, or ten times the input, costs. */
#include <stdio.h>

#include "base/io/file.h"
#include "study/bench/bench.h"

typedef struct {
  ms_pool *pool;
  const char *folder;
  int size;
  const char *command, *source;
  MS_LIST(const char *) options;
} job;

/* A short cable of a cheap model, so that little but what is measured takes any time. */
static const char cable[] = "[time]\ndt = 0.1\n[mesh]\nshape = cable\nsize = 2\nspacing = 0.1\n"
                            "refine = 0\n[cell]\nmodel = bueno2008\n[tissue]\nmodel = monodomain\n";

static ms_status add_option(job *j, const char *flag, const char *value)
{
  MS_APPEND(j->pool, j->options, flag);
  MS_APPEND(j->pool, j->options, value);
  return MS_OK;
}

static ms_status set_end(job *j, double end)
{
  const char *assignment;
  MS_TRY(ms_pool_print(j->pool, &assignment, "time.end=%.10g", end));
  return add_option(j, "--set", assignment);
}

/* Writes a file of the head, and then `size` items. */
static ms_status write_input(job *j, const char *name, const char *head,
                             void write_item(FILE *file, int index), const char **path)
{
  const int count = write_item ? j->size : 0;
  FILE *file;
  MS_TRY(ms_pool_print(j->pool, path, "%s/%s", j->folder, name));
  MS_TRY(ms_file_create(*path, &file));
  fputs(head, file);
  for (int i = 0; i < count; i++)
    write_item(file, i);
  return ms_file_close(*path, file);
}

static ms_status plan_fields(job *j)
{
  MS_TRY(write_input(j, "case.ini", cable, NULL, &j->source));
  MS_TRY(add_option(j, "--set", "output.field_interval=0.1"));
  return set_end(j, 0.1 * j->size);
}

static ms_status plan_checkpoints(job *j)
{
  j->source = "regazzoni2022";
  MS_TRY(add_option(j, "--set", "checkpoint.interval=800"));
  return set_end(j, 800.0 * j->size);
}

static ms_status plan_rows(job *j)
{
  j->source = "regazzoni2022";
  return set_end(j, 2.0 * j->size);
}

static void write_probe(FILE *file, int index)
{
  fprintf(file, "[probe.p%d]\nposition = %g, 0, 0\n", index, index % 200 * 0.01);
}

static ms_status plan_probes(job *j)
{
  MS_TRY(write_input(j, "case.ini", cable, write_probe, &j->source));
  return set_end(j, 20);
}

static ms_status plan_study(job *j)
{
  enum { WIDEST = 16 };
  char *values;
  MS_NEW(j->pool, values, WIDEST * (j->size + 1));
  char *end = values + snprintf(values, WIDEST, "time.end=2");
  for (int i = 1; i < j->size; i++)
    end += snprintf(end, WIDEST, ",2.%04d", i);
  j->command = "compare";
  j->source = "cell-pacing";
  return add_option(j, "--vary", values);
}

static void write_pulse(FILE *file, int index)
{
  fprintf(file, "%d,0.5,1\n", index);
}

static ms_status plan_table(job *j)
{
  const char *path, *assignment;
  MS_TRY(write_input(j, "case.ini", cable, NULL, &j->source));
  MS_TRY(write_input(j, "pulses.csv", "time,duration,amplitude\n", write_pulse, &path));
  MS_TRY(ms_pool_print(j->pool, &assignment, "stimulus.pace.table=%s", path));
  MS_TRY(add_option(j, "--set", assignment));
  return set_end(j, j->size);
}

static ms_status plan_table_check(job *j)
{
  j->command = "check";
  return plan_table(j);
}

static void write_section(FILE *file, int index)
{
  fprintf(file, "[stimulus.s%d]\nstart = %d\nduration = 0.5\namplitude = 1\n", index, index);
}

static ms_status plan_sections(job *j)
{
  MS_TRY(write_input(j, "case.ini", cable, write_section, &j->source));
  return set_end(j, j->size);
}

typedef struct {
  const char *name, *what;
  int size; /* of the smaller job */
  ms_status (*plan)(job *j);
} growth;

static const growth growths[] = {
    {"fields", "3,000 field files, over 300", 300, plan_fields},
    {"checkpoints", "200 beats with a checkpoint in each, over 20", 20, plan_checkpoints},
    {"rows", "400,000 rows of traces, over 40,000", 40000, plan_rows},
    {"probes", "3,000 probes, over 300", 300, plan_probes},
    {"study", "a study of 1,000 runs, over 100", 100, plan_study},
    {"table", "a stimulus table of 5,000 rows, over 500", 500, plan_table},
    {"table_check", "the check of one of 40,000, over 4,000", 4000, plan_table_check},
    {"sections", "3,000 stimulus sections, over 300", 300, plan_sections}};

static ms_status time_job(const ms_bench *bench, const growth *kind, int size, double *seconds)
{
  MS_SCRATCH(scratch);
  job j = {.pool = &scratch, .size = size, .command = "run"};
  MS_TRY(ms_bench_make_folder(&scratch, &j.folder));
  MS_TRY(kind->plan(&j));
  MS_APPEND(&scratch, j.options, NULL);
  return ms_bench_time_command(bench, j.command, j.source, j.options.items, seconds);
}

ms_status ms_bench_growth(ms_bench *bench)
{
  for (const growth *kind = growths; kind < growths + MS_COUNT(growths); kind++) {
    double small, large;
    MS_TRY(time_job(bench, kind, kind->size, &small));
    MS_TRY(time_job(bench, kind, 10 * kind->size, &large));
    MS_BENCH_ROW(bench, kind->name, .value = large / small, .unit = "x", .bound = MS_AT_MOST,
                 .target = 12, .what = kind->what);
  }
  return MS_OK;
}
