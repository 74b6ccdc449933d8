/* No valves: each cavity's pressure is given. */
#include "circulation/circulation.h"

static ms_status read_courses(ms_pool *pool, const ms_key_reader *keys, ms_circulation *circulation)
{
  (void)pool;
  for (int v = 0; v < circulation->count; v++) {
    ms_ventricle *ventricle = &circulation->ventricles[v];
    MS_TRY(keys->course(keys->context, ms_circulation_key(ventricle->name, "course").text,
                        &ventricle->course));
    circulation->depends_on_end |= !ventricle->course.evaluate && ventricle->filling_pressure != 0;
  }
  return MS_OK;
}

static ms_ventricle_law law(const ms_circulation_step *step, int cavity)
{
  const ms_ventricle *ventricle = &step->circulation->ventricles[cavity];
  const double pressure =
      ventricle->course.evaluate
          ? ms_course_at(&ventricle->course, step->end, 0) * ventricle->filling_pressure
          : ms_ventricle_filled(ventricle, step->end / step->circulation->end);
  return (ms_ventricle_law){.pressure_factor = 1, .right = pressure};
}

const ms_circulation_model ms_circulation_ramp = {
    .scheme = {"ramp", "The pressures rise to the filling ones over the run, or follow formulas",
               ""},
    .read = read_courses,
    .law = law};
