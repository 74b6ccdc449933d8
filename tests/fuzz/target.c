/* The libFuzzer target. It tries the parser that FUZZ_PARSER names, with files in FUZZ_FOLDER. */
#include <stdint.h>
#include <stdlib.h>

#include "parsers.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  bool is_accepted;
  const char *parser = getenv("FUZZ_PARSER"), *folder = getenv("FUZZ_FOLDER");
  if (!parser || !folder || !fuzz_parse(parser, folder, (const char *)data, size, &is_accepted))
    abort();
  return 0;
}
