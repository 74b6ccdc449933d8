/* myosplit init */
#include "base/io/file.h"
#include "base/text.h"
#include "case/case.h"
#include "cli/cli.h"
#include "setup/simulation.h"

ms_status ms_command_init(const ms_arguments *arguments)
{
  const ms_embedded_file *shipped = ms_case_shipped(arguments->operand);
  const char *path = arguments->values[MS_OPTION_OUT];
  ms_case *settings;
  MS_TRY(ms_arguments_load_case(arguments, &settings));
  if (!shipped)
    return ms_fail(MS_ERROR_INPUT, "'%s' is not a shipped case; 'myosplit list' shows those",
                   arguments->operand);
  if (path && !ms_text_ends_with(path, ".ini"))
    MS_TRY(ms_file_make_folder(path));
  if (!path || ms_file_is_folder(path))
    MS_TRY(ms_pool_print(arguments->pool, &path, "%s%s%s.ini", path ? path : "", path ? "/" : "",
                         shipped->name));
  MS_TRY(ms_file_require_new(path));
  /* With overrides the copy is the resolved settings, since the comments would no longer hold. */
  const bool changed = arguments->assignments.count > 0;
  ms_console console;
  const ms_observer observer = ms_console_observer(&console, true);
  ms_simulation *simulation;
  if (changed)
    MS_TRY(ms_simulation_create(arguments->pool, settings, &observer, &simulation));
  FILE *file;
  MS_TRY(ms_file_create(path, &file));
  ms_status written = MS_OK;
  if (changed)
    written = ms_case_write(settings, file);
  else
    fputs(shipped->text, file);
  MS_TRY(ms_error_first(written, ms_file_close(path, file)));
  printf("Wrote %s\n", path);
  return MS_OK;
}
