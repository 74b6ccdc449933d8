/* What the unit tests share. */
#ifndef MS_TESTS_UNIT_CHECK_H
#define MS_TESTS_UNIT_CHECK_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "base/pool.h"
#include "base/tensor.h"

/* cmocka 2 deprecates this name, and cmocka 1 lacks its successor. */
#ifdef assert_int_in_range
#undef assert_in_range
#define assert_in_range assert_int_in_range
#endif

#define TEST(name) static void name(void **unused __attribute__((unused)))
#define RUN_TESTS(...)                                                                             \
  int main(void)                                                                                   \
  {                                                                                                \
    const struct CMUnitTest tests[] = {__VA_ARGS__};                                               \
    cmocka_set_message_output(CM_OUTPUT_TAP);                                                      \
    return cmocka_run_group_tests(tests, NULL, NULL);                                              \
  }
#define T cmocka_unit_test

#define OK(call) check_ok((call), __FILE__, __LINE__)
#define FAILS(call, words) check_fails((call), words, __FILE__, __LINE__)
#define NEAR(value, expected, tolerance)                                                           \
  check_near((value), (expected), (tolerance), __FILE__, __LINE__)
#define ARRAY(pool, type, count) ((type *)ms_pool_allocate((pool), (size_t)(count), sizeof(type)))

__attribute__((noreturn)) static inline void stop_test(const char *file, int line)
{
  _fail(file, line);
  abort();
}

static inline void check_ok(ms_status status, const char *file, int line)
{
  if (!status)
    return;
  print_error("%s\n", ms_error_message(status));
  stop_test(file, line);
}

static inline void check_fails(ms_status status, const char *words, const char *file, int line)
{
  if (!status || !strstr(ms_error_message(status), words)) {
    print_error("expected '%s', got: %s\n", words, status ? ms_error_message(status) : "no error");
    stop_test(file, line);
  }
  ms_error_free(status);
}

static inline void check_near(double value, double expected, double tolerance, const char *file,
                              int line)
{
  if (fabs(value - expected) <= tolerance)
    return;
  print_error("%.12g is not within %g of %.12g\n", value, tolerance, expected);
  stop_test(file, line);
}

/* From -1 to 1; the sequence is the same in every run. */
static inline double noise(void)
{
  static unsigned short seed[3] = {1, 2, 3};
  return 2 * erand48(seed) - 1;
}

static inline int pick(int count)
{
  return (int)(count * (noise() + 1) / 2);
}

static inline ms_vec3 random_vector(double size)
{
  ms_vec3 v;
  for (int d = 0; d < 3; d++)
    v.at[d] = size * noise();
  return v;
}

static inline ms_mat3 random_rotation(void)
{
  const ms_vec3 a = ms_vec3_unit(random_vector(1)), b = ms_vec3_orthonormal(random_vector(1), a);
  return ms_mat3_of_rows(a, b, ms_vec3_cross(a, b));
}

#endif
