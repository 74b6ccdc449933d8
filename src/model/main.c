/* modelc, the model compiler as `make` runs it: modelc SYMBOL OUTPUT.c MODEL.mmt [MODEL.mmt] */
#include "base/io/file.h"
#include "model/system.h"

static ms_status compile(const char *symbol, const char *output, int count, char **paths)
{
  MS_SCRATCH(pool);
  const ms_source *membrane = NULL, *tension = NULL;
  for (int i = 0; i < count; i++) {
    char *text;
    ms_source *source;
    MS_TRY(ms_file_read_text(&pool, paths[i], &text));
    MS_TRY(ms_source_parse(&pool, paths[i], text, &source));
    const ms_source **kind = ms_source_find_label(source, "tension") >= 0 ? &tension : &membrane;
    if (*kind)
      return ms_fail(MS_ERROR_INPUT, "%s and %s are models of the same kind", (*kind)->path,
                     paths[i]);
    *kind = source;
  }
  ms_system *system;
  FILE *file;
  MS_TRY(ms_system_compose(&pool, membrane, tension, &system));
  MS_TRY(ms_file_create(output, &file));
  const ms_status emitted = ms_system_emit(system, symbol, file);
  const ms_status status = ms_error_first(emitted, ms_file_close(output, file));
  if (status)
    remove(output);
  return status;
}

int main(int argc, char **argv)
{
  const ms_status status =
      argc == 4 || argc == 5
          ? compile(argv[1], argv[2], argc - 3, argv + 3)
          : ms_fail(MS_ERROR_INPUT, "usage: modelc SYMBOL OUTPUT.c MODEL.mmt [MODEL.mmt]");
  if (!status)
    return 0;
  fprintf(stderr, "modelc: %s\n", ms_error_message(status));
  const int code = (int)ms_error_kind_of(status);
  ms_error_free(status);
  return code;
}
