/* Preloaded into a program, this stops it once its libraries are loaded, and forks it for each
 * request. tests/command/forks.py says why, and is the other end. It needs glibc.
 *
 * A request is a line with the counts of arguments and of variables. Then come the folder, the
 * files for the two outputs, the arguments and the variables, each ended by a zero byte. The
 * answer is a line with the status of wait4, and the CPU seconds. */
#include <dlfcn.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __GLIBC__
typedef int start_function(void *, int, char **, void *, void *, void *, void *);

/* A list that ends with NULL. */
static char **read_words(FILE *requests, long count)
{
  char **words = calloc((size_t)count + 1, sizeof *words);
  if (!words)
    abort();
  for (long i = 0; i < count; i++) {
    size_t size = 0;
    if (getdelim(&words[i], &size, '\0', requests) < 0)
      abort();
  }
  return words;
}

static void free_words(char **words)
{
  for (char **word = words; *word; word++)
    free(*word);
  free(words);
}

static void redirect(int stream, const char *path, int flags)
{
  const int file = open(path, flags);
  if (file < 0 || dup2(file, stream) < 0)
    abort();
  close(file);
}

static void enter(char **places, char **variables)
{
  if (chdir(places[0]))
    abort();
  redirect(STDIN_FILENO, "/dev/null", O_RDONLY);
  redirect(STDOUT_FILENO, places[1], O_WRONLY);
  redirect(STDERR_FILENO, places[2], O_WRONLY);
  environ = variables;
}

static void answer(pid_t child)
{
  int status;
  struct rusage usage;
  if (child < 0 || wait4(child, &status, 0, &usage) < 0)
    abort();
  dprintf(STDOUT_FILENO, "%d %f\n", status,
          (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
              1e-6 * (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec));
}

/* Returns only in a fork, with its arguments. It leaves the streams stdin and stdout untouched, so
 * that the fork finds them as a new program would. */
static char **serve(int *count)
{
  FILE *requests = fdopen(STDIN_FILENO, "r");
  dprintf(STDOUT_FILENO, "ready\n");
  for (char line[64], *rest; fgets(line, sizeof line, requests);) {
    *count = (int)strtol(line, &rest, 10);
    char **places = read_words(requests, 3), **arguments = read_words(requests, *count);
    char **variables = read_words(requests, strtol(rest, NULL, 10));
    const pid_t child = fork();
    if (child == 0) {
      enter(places, variables);
      free_words(places);
      return arguments;
    }
    answer(child);
    free_words(places);
    free_words(arguments);
    free_words(variables);
  }
  exit(0);
}

/* The C library's function of this name runs the program's constructors, and then main. */
/* NOLINTNEXTLINE(bugprone-reserved-identifier) */
int __libc_start_main(void *program, int count, char **arguments, void *init, void *fini,
                      void *loader_fini, void *stack_end)
{
  start_function *start = (start_function *)dlsym(RTLD_NEXT, "__libc_start_main");
  arguments = serve(&count);
  return start(program, count, arguments, init, fini, loader_fini, stack_end);
}
#endif
