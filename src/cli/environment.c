/* The command's defaults for what libraries read from the environment as they are loaded.
 *
 * That is before main, and so before any setenv. But the loader binds their calls of getenv to the
 * program's own, if it has one. Where it does not, they keep their usual defaults. */
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

extern char **environ; /* NOLINT(readability-redundant-declaration): few systems declare it */

/* Once they are, getenv gives only what the user has set. */
static bool are_libraries_loaded;

__attribute__((constructor)) static void end_defaults(void)
{
  are_libraries_loaded = true;
}

static char *look_up(const char *name)
{
  const size_t length = strlen(name);
  for (char **entry = environ; entry && *entry; entry++)
    if (strncmp(*entry, name, length) == 0 && (*entry)[length] == '=')
      return *entry + length + 1;
  return NULL;
}

char *getenv(const char *name)
{
  char *given = look_up(name);
  if (given || are_libraries_loaded)
    return given;
  /* OpenMP's threads spin for about 0.1 ms, which bridges the gaps between our loops. GCC's own
   * 300,000 spins outlast a time slice, and keep the thread that they wait for from a core. */
  if (strcmp(name, "GOMP_SPINCOUNT") == 0 && !look_up("OMP_WAIT_POLICY"))
    return "3000";
  /* OpenBLAS would start a thread for each core, which spins at first and is never used. */
  if (strcmp(name, "OPENBLAS_NUM_THREADS") == 0)
    return "1";
  /* UCX, which some MPIs load, would take SIGHUP for its debugging, and so undo nohup. */
  if (strcmp(name, "UCX_DEBUG_SIGNO") == 0)
    return "0";
  return NULL;
}
