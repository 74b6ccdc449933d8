/* Experiments on one cell: its length or its load. */
#include "setup/mechanics.h"

static ms_status read_release(ms_case *settings, ms_protocol *protocol)
{
  double velocity;
  protocol->release_time = ms_case_number(settings, "protocol.release_time");
  if (ms_case_is(settings, "protocol.type", "afterloaded")) {
    protocol->kind = MS_PROTOCOL_AFTERLOAD;
    return ms_case_require(settings, "protocol.afterload", &protocol->afterload);
  }
  MS_TRY(ms_case_require(settings, "protocol.final_stretch", &protocol->final_stretch));
  if (ms_case_is(settings, "protocol.type", "quick-release")) {
    protocol->duration = ms_case_number(settings, "protocol.release_duration");
    return MS_OK;
  }
  MS_TRY(ms_case_require(settings, "protocol.velocity", &velocity));
  protocol->duration = fabs(protocol->final_stretch - protocol->stretch) / velocity;
  return MS_OK;
}

ms_status ms_setup_protocol(ms_simulation *simulation)
{
  ms_case *settings = simulation->settings;
  ms_protocol *protocol = &simulation->problem.protocol;
  if (!ms_case_given(settings, "protocol.type") || ms_case_is(settings, "protocol.type", "free"))
    return MS_OK;
  if (simulation->geometry || !ms_case_has(settings, "tension.model"))
    return ms_case_fail(settings, "protocol.type",
                        "a protocol is for one cell with a tension.model; tissue is held and "
                        "loaded by [boundary.NAME]");
  protocol->kind = MS_PROTOCOL_LENGTH;
  if (ms_case_is(settings, "protocol.type", "prescribed")) {
    if (!ms_case_given(settings, "protocol.course"))
      return ms_case_fail(settings, "protocol.type", "this needs protocol.course, a formula in t");
    return ms_setup_formula(simulation, "protocol.course", MS_FORMULA_COURSE, &protocol->course);
  }
  protocol->stretch = protocol->final_stretch = ms_case_number(settings, "protocol.stretch");
  if (ms_case_is(settings, "protocol.type", "isometric"))
    return MS_OK;
  return read_release(settings, protocol);
}
