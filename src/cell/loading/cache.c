/* Compiled models, each in a folder that is named after all that went into it. A folder is made
 * under another name and moved into place whole, so runs may share a cache. No shell is used, and
 * nothing from a model's file is in a command. */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <lzma.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/embedded.h"
#include "base/io/file.h"
#include "base/text.h"
#include "cell/loading/load.h"

extern char **environ; /* NOLINT(readability-redundant-declaration): few systems declare it */

extern const ms_embedded_file ms_model_headers[];

/* As the Makefile builds the models that ship. */
static const char common_flags[] = "-std=c11 -O2 -w -fPIC -shared -fno-math-errno "
                                   "-ffp-contract=fast -fno-semantic-interposition";
static const char *const isa_flags[MS_ISA_COUNT] = {
    "-lm", "-DMS_LANES=4 -mavx2 -mfma -lmvec -lm",
    "-DMS_LANES=8 -mavx512f -mavx512dq -mfma -lmvec -lm"};

typedef struct {
  ms_pool *pool;
  const char *compiler, *text;
  int count;
  ms_isa sets[2]; /* to compile for; the portable build holds the record */
} job;

static ms_status write_file(const job *j, const char *folder, const char *name, const char *text)
{
  const char *path;
  FILE *file;
  MS_TRY(ms_pool_print(j->pool, &path, "%s/%s", folder, name));
  MS_TRY(ms_file_create(path, &file));
  fputs(text, file);
  return ms_file_close(path, file);
}

static ms_status write_sources(const job *j, const char *folder)
{
  for (const ms_embedded_file *header = ms_model_headers; header->name; header++) {
    const char *part, *name;
    MS_TRY(ms_pool_print(j->pool, &part, "%s/%s", folder,
                         ms_text_equal(header->name, "compiled") ? "model" : "base"));
    MS_TRY(ms_pool_print(j->pool, &name, "%s.h", header->name));
    MS_TRY(ms_file_make_folder(part));
    MS_TRY(write_file(j, part, name, header->text));
  }
  return write_file(j, folder, "model.c", j->text);
}

static ms_status start_compiler(const job *j, const char *folder, ms_isa isa, pid_t *child)
{
  const char *line;
  char *rest, *words[40] = {0};
  int count = 1;
  MS_TRY(ms_text_copy(j->pool, j->compiler, &words[0]));
  MS_TRY(ms_pool_print(j->pool, &line, "%s -I. model.c -o %s.so %s", common_flags, ms_isa_name(isa),
                       isa_flags[isa]));
  MS_TRY(ms_text_copy(j->pool, line, &rest));
  while (rest)
    words[count++] = strsep(&rest, " ");
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addchdir_np(&actions, folder);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "errors", O_WRONLY | O_CREAT | O_APPEND,
                                   0600);
  posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
  char found[PATH_MAX]; /* since the child starts in another folder */
  const bool is_relative =
      *j->compiler != '/' && strchr(j->compiler, '/') && realpath(j->compiler, found);
  const int error =
      posix_spawnp(child, is_relative ? found : j->compiler, &actions, NULL, words, environ);
  posix_spawn_file_actions_destroy(&actions);
  return !error ? MS_OK
                : ms_fail(MS_ERROR_OTHER,
                          "a model from a file needs a C compiler, and '%s' cannot be run: %s. "
                          "Install gcc, or name a compiler in MYOSPLIT_CC",
                          j->compiler, strerror(error));
}

/* A line for each library: its size and checksum. Loading one that is cut off raises SIGBUS, and
 * one that is corrupt may compute anything. */
static ms_status describe_libraries(const job *j, const char *folder, const char **text)
{
  *text = "";
  for (int i = 0; i < j->count; i++) {
    const char *path;
    char *bytes;
    size_t size;
    MS_TRY(ms_pool_print(j->pool, &path, "%s/%s.so", folder, ms_isa_name(j->sets[i])));
    MS_TRY(ms_file_read(j->pool, path, &bytes, &size));
    MS_TRY(ms_pool_print(j->pool, text, "%s%zu %016llx\n", *text, size,
                         (unsigned long long)lzma_crc64((const uint8_t *)bytes, size, 0)));
  }
  return MS_OK;
}

static ms_status write_checksums(const job *j, const char *folder)
{
  const char *text;
  MS_TRY(ms_error_prefix(describe_libraries(j, folder, &text), "'%s' did not compile the model",
                         j->compiler));
  return write_file(j, folder, "checksums", text);
}

static ms_status compile_in(const job *j, const char *folder)
{
  pid_t children[2] = {0};
  ms_status status = write_sources(j, folder);
  bool failed = false;
  for (int i = 0; i < j->count && !status; i++)
    status = start_compiler(j, folder, j->sets[i], &children[i]);
  for (int i = 0, outcome = -1; i < j->count && children[i] > 0; i++) {
    while (waitpid(children[i], &outcome, 0) < 0 && errno == EINTR)
      continue;
    failed |= outcome > 0; /* a host that ignores SIGCHLD leaves none; loading then tells */
  }
  MS_TRY(status);
  if (!failed)
    return write_checksums(j, folder);
  const char *path;
  char *errors;
  MS_TRY(ms_pool_print(j->pool, &path, "%s/errors", folder));
  MS_TRY(ms_file_read_text(j->pool, path, &errors));
  return ms_fail(MS_ERROR_OTHER, "'%s' could not compile the model\n%.600s", j->compiler, errors);
}

static bool holds(const job *j, const char *folder, const char *name, const char *text)
{
  const char *path;
  char *kept = NULL;
  size_t size;
  ms_status status = ms_pool_print(j->pool, &path, "%s/%s", folder, name);
  status = status ? status : ms_file_read(j->pool, path, &kept, &size);
  ms_error_free(status);
  return !status && ms_text_equal(kept, text);
}

/* Loads a folder's libraries, if it holds this very text and they are as they were built. */
static bool open_folder(const job *j, const char *folder, ms_model *model)
{
  const char *path, *symbol, *checksums;
  ms_status status = describe_libraries(j, folder, &checksums);
  bool good =
      !status && holds(j, folder, "model.c", j->text) && holds(j, folder, "checksums", checksums);
  for (int i = 0; good && i < j->count; i++) {
    const char *set = ms_isa_name(j->sets[i]);
    status = ms_error_first(ms_pool_print(j->pool, &path, "%s/%s.so", folder, set),
                            ms_pool_print(j->pool, &symbol, i ? "ms_loaded_%s" : "ms_loaded", set));
    void *library = status ? NULL : dlopen(path, RTLD_NOW | RTLD_LOCAL);
    const void *found = library ? dlsym(library, symbol) : NULL;
    good = found != NULL;
    if (good && i == 0)
      *model = *(const ms_model *)found;
    else if (good)
      model->kernels[j->sets[i]] = found;
  }
  ms_error_free(status);
  return good;
}

/* The cache's folder; NULL if we cannot write it, or if anyone can. */
static ms_status find_cache(ms_pool *pool, const char **folder)
{
  const char *own = getenv("MYOSPLIT_CACHE"), *shared = getenv("XDG_CACHE_HOME"),
             *home = getenv("HOME");
  struct stat about;
  *folder = own && *own ? own : NULL;
  if (!*folder && shared && *shared == '/')
    MS_TRY(ms_pool_print(pool, folder, "%s/myosplit", shared));
  if (!*folder && home && *home == '/')
    MS_TRY(ms_pool_print(pool, folder, "%s/.cache/myosplit", home));
  if (!*folder)
    return MS_OK;
  ms_error_free(ms_file_make_folder(*folder));
  if (stat(*folder, &about) != 0 || access(*folder, W_OK) != 0 || about.st_mode & S_IWOTH)
    *folder = NULL;
  return MS_OK;
}

static uint64_t add_to_key(uint64_t key, const char *text)
{
  return lzma_crc64((const uint8_t *)text, strlen(text) + 1, key);
}

static uint64_t key_of(const job *j)
{
  uint64_t key = add_to_key(add_to_key(add_to_key(0, j->text), j->compiler), common_flags);
  for (const ms_embedded_file *header = ms_model_headers; header->name; header++)
    key = add_to_key(key, header->text);
  return add_to_key(key, isa_flags[j->sets[1]]);
}

static const char *temporary_folder(void)
{
  const char *chosen = getenv("TMPDIR");
  return chosen && *chosen ? chosen : "/tmp";
}

static ms_status name_folder(ms_pool *pool, const char *parent, const char *name, char **path)
{
  const char *text;
  MS_TRY(ms_pool_print(pool, &text, "%s/%s", parent, name));
  return ms_text_copy(pool, text, path);
}

static const char compiling[] = "Compiling";

bool ms_notice_is_of_compiling(const char *text)
{
  return ms_text_starts_with(text, compiling);
}

ms_status ms_model_compile(ms_pool *pool, const char *text, const char *name,
                           const ms_observer *observer, const ms_model **code)
{
  MS_SCRATCH(scratch);
  const char *chosen = getenv("MYOSPLIT_CC"), *cache;
  char *folder = NULL, *draft;
  const ms_isa isa = ms_machine_isa();
  const job j = {&scratch,
                 chosen && *chosen ? chosen : "cc",
                 text,
                 isa == MS_ISA_PORTABLE ? 1 : 2,
                 {MS_ISA_PORTABLE, isa}};
  ms_model *model;
  MS_NEW(pool, model, 1);
  *code = model;
  MS_TRY(find_cache(&scratch, &cache));
  char key[17] = "";
  ms_text_append(key, sizeof key, "%016llx", (unsigned long long)key_of(&j));
  if (cache)
    MS_TRY(name_folder(&scratch, cache, key, &folder));
  if (folder && open_folder(&j, folder, model))
    return MS_OK;
  ms_notify(observer,
            cache ? "%s %s, once."
                  : "%s %s. To keep the result, set MYOSPLIT_CACHE to a folder that only "
                    "you can write.",
            compiling, name);
  if (folder && ms_file_exists(folder) && !open_folder(&j, folder, model))
    ms_file_remove_tree(folder);
  MS_TRY(name_folder(&scratch, cache ? cache : temporary_folder(), "draft-XXXXXX", &draft));
  if (!mkdtemp(draft))
    return ms_fail(MS_ERROR_OTHER, "cannot make '%s': %s", draft, strerror(errno));
  MS_TRY(ms_pool_defer(&scratch, ms_file_remove_tree, draft));
  MS_TRY(compile_in(&j, draft));
  if (open_folder(&j, folder && rename(draft, folder) == 0 ? folder : draft, model))
    return MS_OK;
  const char *cause = dlerror();
  return ms_fail(MS_ERROR_OTHER, "cannot load the compiled model: %s",
                 cause ? cause : "it is incomplete");
}
