/* The fuzzer's inputs, in tests/fuzz/inputs/PARSER: a seed is read, and a finding does no harm. */
#include <glob.h>

#include "../fuzz/parsers.h"
#include "base/io/file.h"
#include "base/text.h"
#include "check.h"

TEST(seeds_are_accepted_and_findings_do_no_harm)
{
  MS_SCRATCH(pool);
  const char *pattern, *parser;
  char folder[] = "findings-XXXXXX", *bytes;
  size_t size;
  glob_t found;
  OK(ms_pool_print(&pool, &pattern, "%s/tests/fuzz/inputs/*/*", getenv("MYOSPLIT_SOURCE")));
  assert_int_equal(glob(pattern, 0, NULL, &found), 0);
  assert_non_null(mkdtemp(folder));
  for (size_t i = 0; i < found.gl_pathc; i++) {
    const char *path = found.gl_pathv[i],
               *start = strstr(path, "/fuzz/inputs/") + strlen("/fuzz/inputs/");
    bool is_accepted;
    OK(ms_pool_print(&pool, &parser, "%.*s", (int)strcspn(start, "/"), start));
    OK(ms_file_read(&pool, path, &bytes, &size));
    assert_true(fuzz_parse(parser, folder, bytes, size, &is_accepted));
    if (ms_text_starts_with(ms_path_name(path), "seed") && !is_accepted)
      fail_msg("%s is refused", path);
  }
  globfree(&found);
  ms_file_remove_tree(folder);
}

RUN_TESTS(T(seeds_are_accepted_and_findings_do_no_harm))
