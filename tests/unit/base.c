#include "base/machine.h"
#include "base/state.h"
#include "base/text.h"
#include "base/units.h"
#include "base/vector.h"
#include "check.h"

TEST(units_convert)
{
  const struct {
    const char *from, *to;
    double factor;
  } cases[] = {{"cm", "mm", 10},          {"µm", "mm", 1e-3},
               {"min", "ms", 6e4},        {"mmHg", "kPa", 0.133322387415},
               {"mS/cm", "S/m", 0.1},     {"1/cm", "1/mm", 0.1},
               {"/cm", "1/mm", 0.1},      {"cm^-1", "1/mm", 0.1},
               {"uF/mm2", "uF/cm²", 100}, {"pA/pF", "A/F", 1},
               {"mV/ms", "A/F", 1},       {"mmol/L", "uM", 1000},
               {"cm^3", "mL", 1},         {"rad", "deg", 180 / M_PI},
               {"%", "", 0.01},           {"mmHg*s/mL", "kPa ms/mL", 133.322387415}};
  for (int i = 0; i < MS_COUNT(cases); i++) {
    double factor;
    OK(ms_unit_factor(cases[i].from, cases[i].to, &factor));
    NEAR(factor / cases[i].factor, 1, 1e-14);
  }
}

/* The same product of powers, with other prefixes, differs by the powers of ten between them. */
TEST(random_units_convert_by_their_prefixes)
{
  static const char *const names[] = {"m", "s", "g", "A", "V", "Pa", "S", "F", "L", "mol"};
  static const struct {
    const char *name;
    int decade;
  } prefixes[] = {{"", 0}, {"n", -9}, {"u", -6}, {"m", -3}, {"c", -2}, {"k", 3}};
  for (int round = 0; round < 500; round++) {
    char texts[2][100] = {"", ""};
    int decades = 0;
    for (int part = 0, parts = 1 + pick(4); part < parts; part++) {
      const int name = pick(MS_COUNT(names)), power = 1 + pick(3), divides = part > 0 && pick(2);
      const char *sign = divides ? "/" : "*";
      for (int side = 0; side < 2; side++) {
        const int prefix = pick(MS_COUNT(prefixes));
        ms_text_append(texts[side], sizeof texts[side], "%s%s%s^%d", part > 0 ? sign : "",
                       prefixes[prefix].name, names[name], power);
        decades += (side == divides ? 1 : -1) * power * prefixes[prefix].decade;
      }
    }
    double factor;
    OK(ms_unit_factor(texts[0], texts[1], &factor));
    NEAR(factor / pow(10, decades), 1, 1e-14);
    ms_text_append(texts[0], sizeof texts[0], "*K");
    FAILS(ms_unit_factor(texts[0], texts[1], &factor), "wrong unit");
  }
}

TEST(wrong_units_are_named)
{
  double factor;
  FAILS(ms_unit_factor("mV", "ms", &factor), "wrong unit 'mV'; expected one that converts to ms");
  FAILS(ms_unit_factor("furlong", "mm", &factor), "unknown unit 'furlong'");
  FAILS(ms_unit_factor("mm", "", &factor), "a plain number");
  FAILS(ms_unit_factor("1", "ms", &factor), "unit '1'");
  FAILS(ms_unit_factor("1 ms", "ms", &factor), "unknown unit");
}

TEST(the_nearest_name_is_suggested)
{
  ms_suggestion near = {.word = "tmie.end"}, far = {.word = "banana"};
  const char *names[] = {"time.dt", "time.end", "tissue.model"};
  for (int i = 0; i < MS_COUNT(names); i++) {
    ms_suggestion_offer(&near, names[i]);
    ms_suggestion_offer(&far, names[i]);
  }
  assert_string_equal(near.hint, "; did you mean 'time.end'?");
  assert_string_equal(far.hint, "");
}

TEST(a_restore_undoes_every_change)
{
  MS_SCRATCH(pool);
  ms_state_table table = {.pool = &pool};
  double *first, *second;
  OK(ms_state_declare(&table, "first", "", 3, &first));
  OK(ms_state_declare(&table, "second", "", 20000, &second));
  first[2] = second[19999] = 1;
  ms_state_save(&table);
  first[2] = second[19999] = NAN;
  ms_state_restore(&table);
  NEAR(first[2] + second[19999], 2, 0);
}

TEST(sums_do_not_depend_on_threads)
{
  MS_SCRATCH(pool);
  enum { N = 100003 };
  double *x = ARRAY(&pool, double, N);
  long double exact = 0;
  for (int i = 0; i < N; i++) {
    x[i] = noise();
    exact += (long double)x[i] * x[i];
  }
  ms_machine_use_threads(1);
  const double alone = ms_vector_dot(N, x, x);
  ms_machine_use_threads(3);
  NEAR(ms_vector_dot(N, x, x), alone, 0);
  NEAR(alone, (double)exact, 1e-9);
}

RUN_TESTS(T(units_convert), T(random_units_convert_by_their_prefixes), T(wrong_units_are_named),
          T(the_nearest_name_is_suggested), T(a_restore_undoes_every_change),
          T(sums_do_not_depend_on_threads))
