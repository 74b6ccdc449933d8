/* Every parser of the program, fed from memory. An error is a fine outcome; a crash is not. */
#ifndef MS_TESTS_FUZZ_PARSERS_H
#define MS_TESTS_FUZZ_PARSERS_H

#include <stdbool.h>
#include <stddef.h>

/* False if there is no such parser. `*is_accepted` says whether it found no error. The files that
 * it needs are made in `folder`. */
bool fuzz_parse(const char *parser, const char *folder, const char *data, size_t size,
                bool *is_accepted);

#endif
