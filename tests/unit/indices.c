#include "check.h"
#include "record/summary.h"

TEST(an_index_is_read_by_its_path)
{
  json_t *summary = json_loads("{\"steps\": 7, \"status\": \"ok\", \"cavities\": {\"lv\": "
                               "{\"esv_mL\": null, \"beats\": [{}, {\"edv_mL\": 120.5}]}}}",
                               0, NULL);
  double value;
  OK(ms_index_read(summary, "steps", &value));
  NEAR(value, 7, 0);
  OK(ms_index_read(summary, "cavities.lv.beats.1.edv_mL", &value));
  NEAR(value, 120.5, 0);
  OK(ms_index_read(summary, "cavities.lv.esv_mL", &value));
  assert_true(isnan(value));
  FAILS(ms_index_read(summary, "cavities.lv.esv", &value), "did you mean 'esv_mL'?");
  FAILS(ms_index_read(summary, "cavities.lv.beats.2.edv_mL", &value), "has no '2'");
  FAILS(ms_index_read(summary, "steps.more", &value), "has no 'more'");
  FAILS(ms_index_read(summary, "", &value), "has no ''");
  FAILS(ms_index_read(summary, "status", &value), "not a number");
  FAILS(ms_index_read(summary, "cavities.lv", &value), "not a number");
  json_decref(summary);
}

RUN_TESTS(T(an_index_is_read_by_its_path))
