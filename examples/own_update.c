/* Registers an update scheme, the trapezoid for each fast state alone, and sets it beside a
 * built-in one. The two runs go on side by side in this process. */
#include <stdio.h>

#include <myosplit/myosplit.h>

static void respond(const ms_fast_system *system, ms_fast_response *responses)
{
  for (int i = 0; i < system->count; i++) {
    const double damping = 1 - system->dt * system->dg_dx[i * system->count + i] / 2;
    responses[i].held = system->x[i] + system->dt * system->g[i] / damping;
    responses[i].slope = system->c[i] / damping;
  }
}

static ms_status open_with(const char *update, ms_session **session)
{
  const ms_user_update trapezoid = {.name = "trapezoid", .respond = respond};
  ms_case *settings;
  ms_status status = ms_case_load("cell-free-contraction", &settings);
  status = status ? status : ms_case_register_update(settings, &trapezoid);
  status = status ? status : ms_case_set(settings, "tension.update", update);
  status = status ? status : ms_case_set(settings, "time.dt", "0.1");
  status = status ? status : ms_case_set(settings, "time.end", "100");
  status = status ? status : ms_session_open(settings, NULL, NULL, session);
  ms_case_free(settings);
  return status;
}

int main(void)
{
  ms_session *sessions[2] = {NULL, NULL};
  ms_status status = open_with("trapezoid", &sessions[0]);
  status = status ? status : open_with("grl", &sessions[1]);
  puts("t_ms,trapezoid,grl");
  while (!status && !ms_session_is_over(sessions[0])) {
    double tensions[2] = {0, 0};
    for (int i = 0; !status && i < 2; i++) {
      status = ms_session_step(sessions[i]);
      status = status ? status : ms_session_value(sessions[i], "tension_kPa", &tensions[i]);
    }
    printf("%g,%.12g,%.12g\n", ms_session_time(sessions[0]), tensions[0], tensions[1]);
  }
  const bool failed = status != MS_OK;
  if (failed)
    fprintf(stderr, "%s\n", ms_error_message(status));
  ms_error_free(status);
  for (int i = 0; i < 2; i++)
    ms_error_free(ms_session_close(sessions[i])); /* without a folder there is nothing to fail */
  return failed;
}
