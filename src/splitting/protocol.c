#include "splitting/protocol.h"

#include "base/times.h"

double ms_protocol_stretch(const ms_protocol *protocol, double time)
{
  if (protocol->kind == MS_PROTOCOL_FREE)
    return 1;
  const double done =
      protocol->duration > 0 ? (time - protocol->release_time) / protocol->duration : 0;
  return ms_course_at(&protocol->course, time,
                      protocol->stretch +
                          fmin(fmax(done, 0), 1) * (protocol->final_stretch - protocol->stretch));
}

ms_status ms_protocol_solve(const ms_protocol *protocol, const ms_material *material,
                            const ms_active_source *active, const ms_newton_settings *newton,
                            double time, double *stretch, ms_newton_counts *counts)
{
  if (protocol->kind == MS_PROTOCOL_FREE)
    return ms_uniaxial_solve(material, active, 0, newton, stretch, counts);
  const double held = ms_protocol_stretch(protocol, time);
  if (!(held > 0 && isfinite(held)))
    return ms_fail(MS_ERROR_INPUT, "protocol.course gives a stretch of %g", held);
  if (protocol->kind == MS_PROTOCOL_AFTERLOAD &&
      time > protocol->release_time + MS_TIME_RESOLUTION) {
    const double load = protocol->afterload +
                        ms_uniaxial_stress(material, &(ms_active_source){0}, held, &(double){0});
    *stretch = fmin(*stretch, held);
    if (ms_uniaxial_stress(material, active, held, &(double){0}) > load)
      return ms_uniaxial_solve(material, active, load, newton, stretch, counts);
  }
  *stretch = held;
  return MS_OK;
}
