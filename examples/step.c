/* Steps a slab, and reads a column and a field as it goes. Nothing is written.
 *
 *   cc step.c $(pkg-config --cflags --libs myosplit) -o step */
#include <stdio.h>
#include <stdlib.h>

#include <myosplit/myosplit.h>

static void check(ms_status status)
{
  if (!status)
    return;
  fprintf(stderr, "%s\n", ms_error_message(status));
  exit((int)ms_error_kind_of(status));
}

int main(void)
{
  ms_case *settings;
  ms_session *session;
  check(ms_case_load("slab-free-contraction", &settings));
  check(ms_case_set(settings, "time.end", "0.06 s"));
  check(ms_case_set(settings, "mesh.spacing", "5"));
  check(ms_case_set(settings, "cell.prepace_beats", "1"));
  check(ms_session_open(settings, NULL, NULL, &session));
  ms_case_free(settings);

  puts("t_ms,tension_kPa,least_lambda");
  while (!ms_session_is_over(session)) {
    double tension, least = 1e9;
    ms_nodal_field stretch;
    check(ms_session_step(session));
    check(ms_session_value(session, "tension_kPa", &tension));
    check(ms_session_field(session, "lambda", &stretch));
    for (size_t node = 0; node < stretch.count; node++)
      least = stretch.values[node] < least ? stretch.values[node] : least;
    printf("%g,%.12g,%.12g\n", ms_session_time(session), tension, least);
  }
  check(ms_session_close(session));
  return 0;
}
