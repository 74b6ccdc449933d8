/* The command line. */
#ifndef MS_CLI_CLI_H
#define MS_CLI_CLI_H

#include "base/parallel/ranks.h"
#include "base/pool.h"

typedef enum {
  MS_OPTION_SET,
  MS_OPTION_UPDATE,
  MS_OPTION_LINEARISATION,
  MS_OPTION_DT,
  MS_OPTION_UNIT,
  MS_OPTION_VELOCITIES,
  MS_OPTION_SPACING,
  MS_OPTION_OUT,
  MS_OPTION_THREADS,
  MS_OPTION_VARY,
  MS_OPTION_STEPS,
  MS_OPTION_TOLERANCES,
  MS_OPTION_LEVELS,
  MS_OPTION_OF,
  MS_OPTION_JOBS,
  MS_OPTION_QUIET,
  MS_OPTION_JSON,
  MS_OPTION_RESUME,
  MS_OPTION_COUNT
} ms_option;

/* `value` is NULL for a switch. `key` is NULL unless the option is short for setting that key. */
typedef struct {
  const char *flag, *value, *key, *summary;
} ms_option_record;

extern const ms_option_record ms_options[MS_OPTION_COUNT];

typedef struct {
  const char *key, *value, *flag;
} ms_assignment;

typedef struct {
  ms_pool *pool;
  ms_ranks *world;                     /* NULL for one process */
  const char *program;                 /* the command, as it was called */
  const char *operand;                 /* NULL if there is none */
  const char *values[MS_OPTION_COUNT]; /* NULL if absent; empty for a switch */
  MS_LIST(ms_assignment) assignments;  /* from --set and its shorthands, in order */
  MS_LIST(ms_assignment) variations;   /* from --vary */
} ms_arguments;

typedef struct {
  const char *name;    /* one word or two */
  const char *operand; /* in brackets if optional; empty if there is none */
  const char *summary;
  unsigned options; /* a bit for each ms_option */
  ms_status (*run)(const ms_arguments *arguments);
} ms_command;

/* The commands by index, then NULL. */
const ms_command *ms_command_at(int index);
void ms_command_print_help(const ms_command *command);
void ms_print_usage(void);
/* Prints what the last of these words may become, one to a line. */
void ms_complete(int count, char **words);

ms_status ms_arguments_parse(const ms_command *command, int count, char **words,
                             ms_arguments *arguments);
/* Reads a whole number from `least` to `most`. `value` is left alone if the option is absent. */
ms_status ms_arguments_count(const ms_arguments *arguments, ms_option option, int least, int most,
                             int *value);
/* Hands the case to the arguments' pool, and applies the assignments. */
ms_status ms_arguments_adopt_case(const ms_arguments *arguments, ms_case *settings);
ms_status ms_arguments_load_case(const ms_arguments *arguments, ms_case **settings);

/* Progress and notices on standard error. */
typedef struct {
  bool quiet, on_terminal, line_open;
  const char *unit;           /* of the progress: "ms" or "runs" */
  double started, last_shown; /* on the machine's clock */
  double first_time;          /* a resumed run does not start at 0 */
} ms_console;

ms_observer ms_console_observer(ms_console *console, bool quiet);
/* Prints a notice. `console` may be NULL. */
void ms_console_notice(void *console, const char *text);
void ms_console_end_line(ms_console *console);

/* From now on Ctrl-C, SIGTERM, SIGHUP and SIGXCPU end a run cleanly. The root rank does not wait
 * for a long set-up to end. */
void ms_signals_catch(bool is_root);

ms_status ms_command_run(const ms_arguments *arguments);
ms_status ms_command_converge(const ms_arguments *arguments);
ms_status ms_command_compare(const ms_arguments *arguments);
ms_status ms_command_stability(const ms_arguments *arguments);
ms_status ms_command_tune(const ms_arguments *arguments);
ms_status ms_command_check(const ms_arguments *arguments);
ms_status ms_command_init(const ms_arguments *arguments);
ms_status ms_command_list(const ms_arguments *arguments);
ms_status ms_command_help(const ms_arguments *arguments);
ms_status ms_command_manual(const ms_arguments *arguments);
ms_status ms_command_bench(const ms_arguments *arguments);
ms_status ms_command_mesh_info(const ms_arguments *arguments);
ms_status ms_command_mesh_generate(const ms_arguments *arguments);
ms_status ms_command_mesh_convert(const ms_arguments *arguments);
ms_status ms_command_mesh_refine(const ms_arguments *arguments);
ms_status ms_command_mesh_fibres(const ms_arguments *arguments);

#endif
