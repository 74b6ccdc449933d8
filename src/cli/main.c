#include <errno.h>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_version.h>
#include <jansson.h>
#include <signal.h>
#include <string.h>
#include <sundials/sundials_version.h>
#include <zlib.h>

#include "base/machine.h"
#include "base/text.h"
#include "cli/cli.h"
#include "linalg/algebraic.h"
#include "linalg/direct.h"
#include "output/json.h"
#include "run/dispatch.h"

#define WITH(option) (1U << MS_OPTION_##option)
#define COMMON (WITH(SET) | WITH(OUT) | WITH(THREADS) | WITH(QUIET))
#define CASE (COMMON | WITH(UPDATE) | WITH(LINEARISATION) | WITH(DT))
#define STUDY (CASE | WITH(VARY) | WITH(JOBS) | WITH(RESUME))

static const ms_command commands[] = {
    {"run", "CASE", "Run a case; the results go to results/CASE unless --out says otherwise",
     CASE | WITH(RESUME), ms_command_run},
    {"converge", "CASE", "Find errors and orders as the step or the mesh is refined",
     STUDY | WITH(STEPS) | WITH(TOLERANCES) | WITH(LEVELS) | WITH(OF), ms_command_converge},
    {"compare", "CASE", "Set the costs and answers of several settings side by side",
     STUDY | WITH(OF), ms_command_compare},
    {"stability", "CASE", "Find how much one step amplifies a disturbance", STUDY | WITH(STEPS),
     ms_command_stability},
    {"tune", "[CASE]",
     "Find the conductivities that give stated velocities; of augustin2016 without a case",
     (CASE & ~WITH(OUT)) | WITH(VELOCITIES) | WITH(SPACING) | WITH(JSON), ms_command_tune},
    {"check", "CASE", "Validate a case, and say what would run", CASE, ms_command_check},
    {"init", "CASE", "Copy a shipped case here, to edit", CASE, ms_command_init},
    {"list", "[keys]", "List the shipped cases and the methods, or every key", 0, ms_command_list},
    {"help", "[TOPIC]", "Explain a key, a section, a method, a model or a command", 0,
     ms_command_help},
    {"manual", "man|keys|quantities", "Print the man page, or a page of reference in Markdown", 0,
     ms_command_manual},
    {"mesh info", "FILE", "Describe a mesh, and find a heart's surfaces",
     WITH(UNIT) | WITH(JSON) | WITH(SET), ms_command_mesh_info},
    {"mesh convert", "FILE", "Write a mesh, with its tags and fibres, as VTU, Gmsh or openCARP",
     COMMON | WITH(UNIT), ms_command_mesh_convert},
    {"mesh generate", "SHAPE",
     "Write a slab, a heart of one, two or four chambers, or a case's mesh", COMMON,
     ms_command_mesh_generate},
    {"mesh refine", "FILE", "Write a mesh refined uniformly", WITH(UNIT) | WITH(OUT) | WITH(LEVELS),
     ms_command_mesh_refine},
    {"mesh fibres", "FILE", "Write a mesh with rule-based fibres and sheets", COMMON | WITH(UNIT),
     ms_command_mesh_fibres},
    {"bench", "[GROUPS]", "Measure speed, accuracy and memory against their targets",
     WITH(JSON) | WITH(SET), ms_command_bench},
};

const ms_command *ms_command_at(int index)
{
  return index < MS_COUNT(commands) ? &commands[index] : NULL;
}

void ms_print_usage(void)
{
  puts(
      "myosplit: strongly coupled cardiac electromechanics\n\nusage: myosplit COMMAND [OPTIONS]\n");
  for (int i = 0; i < MS_COUNT(commands); i++)
    printf("  %s %-*s %s\n", commands[i].name, 20 - (int)strlen(commands[i].name),
           commands[i].operand, commands[i].summary);
  puts("  --version             Show the version and the linked libraries\n\n"
       "CASE is a file or a shipped case's name. 'myosplit COMMAND --help' shows the options.\n"
       "To start: myosplit run cell-free-contraction");
}

static void print_version(void)
{
  char sundials[32] = "", direct[100] = "";
  const char *petsc = ms_petsc_version();
  SUNDIALSGetVersion(sundials, sizeof sundials);
  ms_direct_describe(direct, sizeof direct);
  printf("myosplit %s\nlinked with SUNDIALS %s, %s, GSL %s, zlib %s, jansson %s, "
         "inih%s%s%s\nkernels: %s; threads: %d\n",
         ms_version(), sundials, direct, gsl_version, zlibVersion(), jansson_version_str(),
         ms_algebraic_is_available() ? ", hypre" : "", petsc ? ", METIS, PETSc " : "",
         petsc ? petsc : "", ms_isa_name(ms_machine_isa()), ms_machine_threads());
}

static bool asks_for_help(const char *word)
{
  return ms_text_equal(word, "--help") || ms_text_equal(word, "-h");
}

static ms_status execute(ms_ranks *world, const char *program, const ms_command *command, int count,
                         char **words)
{
  MS_SCRATCH(pool);
  ms_arguments arguments = {.pool = &pool, .world = world, .program = program};
  for (int i = 0; i < count; i++) {
    if (asks_for_help(words[i])) {
      ms_command_print_help(command);
      return MS_OK;
    }
  }
  MS_TRY(ms_arguments_parse(command, count, words, &arguments));
  return command->run(&arguments);
}

/* Finds the command that the first word names, or the first two, and runs it. */
static ms_status run_command(ms_ranks *world, const char *program, int count, char **words)
{
  const int length = count > 0 && ms_text_equal(words[0], "mesh") ? 2 : 1;
  if (count < length || asks_for_help(words[length - 1])) {
    ms_print_usage();
    return count < length ? ms_fail(MS_ERROR_INPUT, "a command is needed") : MS_OK;
  }
  if (ms_text_equal(words[0], "--version")) {
    print_version();
    return MS_OK;
  }
  if (ms_text_equal(words[0], "--complete")) {
    ms_complete(count - 1, words + 1);
    return MS_OK;
  }
  char name[100] = "";
  ms_text_append(name, sizeof name, "%s%s", length == 2 ? "mesh " : "", words[length - 1]);
  ms_suggestion suggestion = {.word = name};
  for (int i = 0; i < MS_COUNT(commands); i++) {
    if (ms_text_equal(name, commands[i].name))
      return execute(world, program, &commands[i], count - length, words + length);
    ms_suggestion_offer(&suggestion, commands[i].name);
  }
  return ms_fail(MS_ERROR_INPUT, "unknown command '%s'%s", name,
                 suggestion.hint[0] ? suggestion.hint : "; 'myosplit help' lists them");
}

static void serve(ms_ranks *world)
{
  ms_console console;
  ms_observer observer = ms_console_observer(&console, true);
  observer.notice = NULL;
  ms_signals_catch(false);
  ms_dispatch_serve(world, &observer);
}

int main(int argc, char **argv)
{
  ms_ranks room, *world;
  int index, count;
  /* A closed pipe, or a limit on the size of files, is then an error like any other. */
  signal(SIGPIPE, SIG_IGN);
  signal(SIGXFSZ, SIG_IGN);
  gsl_set_error_handler_off(); /* GSL's own handler would abort */
  ms_json_watch_memory();
  ms_ranks_launched(&index, &count);
  ms_status status = ms_dispatch_start(argv + 1, &room, &world);
  if (index > 0) { /* the root rank's message and status stand for all */
    if (world)
      serve(world);
    ms_error_free(status);
    return 0;
  }
  if (!status)
    status = run_command(world, argv[0], argc - 1, argv + 1);
  ms_dispatch_stop(world);
  if ((fflush(stdout) != 0 || ferror(stdout)) && !status)
    status = ms_fail(MS_ERROR_OTHER, "cannot write to standard output: %s", strerror(errno));
  if (!status)
    return 0;
  fprintf(stderr, "myosplit: error: %s\n", ms_error_message(status));
  const int code = (int)ms_error_kind_of(status);
  ms_error_free(status);
  return code;
}
