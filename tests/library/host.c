/* host CASE FOLDER...: a program with a decimal comma, which steps the case into each folder at
 * once, each on its own thread. It prints the last of each field, and tries the interface's errors.
 */
#include <assert.h>
#include <locale.h>
#include <stdio.h>
#include <string.h>

#include <pthread.h>

#include <myosplit/myosplit.h>

typedef struct {
  const ms_case *settings;
  const char *folder;
  double end;
  ms_session *session;
} job;

static void expect(ms_status status, const char *words)
{
  if (status && !*words)
    fputs(ms_error_message(status), stderr);
  assert(*words ? status && strstr(ms_error_message(status), words) : !status);
  ms_error_free(status);
}

static void *work(void *argument)
{
  job *j = argument;
  expect(ms_session_open(j->settings, j->folder, NULL, &j->session), "");
  while (!ms_session_is_over(j->session) && ms_session_time(j->session) < j->end)
    expect(ms_session_step(j->session), "");
  return NULL;
}

static void print_fields(ms_session *session)
{
  for (int f = 0; ms_session_field_name(session, f); f++) {
    ms_nodal_field field;
    expect(ms_session_field(session, ms_session_field_name(session, f), &field), "");
    fputs(ms_session_field_name(session, f), stdout);
    for (size_t i = 0; i < field.count * field.width; i++)
      printf(" %.9g", field.values[i]);
    putchar('\n');
  }
}

static void respond(const ms_fast_system *system, ms_fast_response *responses)
{
  (void)system, (void)responses;
}

static void misuse(ms_case *settings, ms_session *finished)
{
  ms_session *none;
  expect(ms_session_step(finished), "the run is over");
  expect(ms_session_value(finished, "voltage", &(double){0}), "this run has t_ms, v_mV");
  expect(ms_session_field(finished, "v", &(ms_nodal_field){0}), "there is no field 'v'");
  expect(ms_case_register_update(settings, &(ms_user_update){"grl", NULL, respond, false}),
         "taken");
  expect(ms_case_register_update(settings, &(ms_user_update){"a b", NULL, respond, false}), "name");
  expect(ms_case_register_material(settings, &(ms_user_material){.name = "x"}), "lacks");
  expect(ms_case_set(settings, "tension.update", "mine"), "is not one of");
  expect(ms_case_set(settings, "time.end", ""), "");
  expect(ms_session_open(settings, NULL, NULL, &none), "time.end is missing");
  assert(!none && !ms_session_close(none));
}

int main(int count, char **words)
{
  ms_case *settings;
  pthread_t threads[3];
  job jobs[3];
  assert(count == 5 && setlocale(LC_ALL, "") && *localeconv()->decimal_point == ',');
  expect(ms_case_load(words[1], &settings), "");
  expect(ms_case_set(settings, "time.dt", "0.5"), "");
  for (int i = 0; i < 3; i++) {
    jobs[i] = (job){settings, words[2 + i], i == 2 ? 3.5 : 1e9, NULL};
    pthread_create(&threads[i], NULL, work, &jobs[i]);
  }
  for (int i = 0; i < 3; i++)
    pthread_join(threads[i], NULL);
  print_fields(jobs[0].session);
  expect(ms_session_close(jobs[2].session), "");
  expect(ms_resume(settings, jobs[2].folder, NULL), "");
  misuse(settings, jobs[0].session);
  for (int i = 0; i < 2; i++)
    expect(ms_session_close(jobs[i].session), "");
  ms_case_free(settings);
  return *localeconv()->decimal_point != ',';
}
