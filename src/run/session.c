/* The public interface of a run by steps. */
#include <stdlib.h>

#include "base/plain_locale.h"
#include "base/snapshot.h"
#include "base/text.h"
#include "run/run.h"

struct ms_session {
  ms_pool pool;
  ms_running *run;
  ms_status failure;
  ms_snapshot good; /* a state to go back to after a failure */
  int steps_since;  /* the steps since that state was copied */
};

static const char positions[] = "position_mm";

static ms_status start(ms_session *session, const ms_case *settings, const char *folder,
                       const ms_observer *observer)
{
  ms_pool *pool = &session->pool;
  ms_case *copy = NULL;
  MS_TRY(ms_case_copy_in(pool, settings, &copy));
  if (folder)
    MS_TRY(ms_pool_print(pool, &folder, "%s", folder));
  MS_TRY(ms_running_create(pool, copy, folder, observer, &(ms_run_share){0}, &session->run));
  session->good.table = &session->run->simulation->state.table;
  const ms_status outcome = ms_running_start(session->run);
  return outcome ? ms_error_first(outcome, ms_running_finish(session->run, outcome)) : MS_OK;
}

static void release(ms_session *session)
{
  ms_error_free(session->failure);
  ms_pool_clear(&session->pool);
  free(session);
}

ms_status ms_session_open(const ms_case *settings, const char *folder, const ms_observer *observer,
                          ms_session **result)
{
  MS_PLAIN_LOCALE;
  ms_session *session = calloc(1, sizeof *session);
  *result = NULL;
  if (!session)
    return ms_fail_memory();
  const ms_status status = start(session, settings, folder, observer);
  if (status)
    release(session);
  else
    *result = session;
  return status;
}

bool ms_session_is_over(const ms_session *session)
{
  return session->failure || ms_running_is_over(session->run);
}

double ms_session_time(const ms_session *session)
{
  return *session->run->simulation->state.time;
}

/* To copy a large wave's state costs as much as its diffusion. Its steps follow from the state
 * alone, so they can be taken again from an older copy. */
static int steps_between_copies(const ms_session *session)
{
  enum { LARGE_BYTES = 1 << 20, STEPS_OF_A_WAVE = 32 };
  const ms_simulation *simulation = session->run->simulation;
  const bool is_wave =
      simulation->problem.conduction && !ms_problem_uses_newton(&simulation->problem);
  return is_wave && ms_snapshot_size(&session->good) > LARGE_BYTES ? STEPS_OF_A_WAVE : 1;
}

/* Returns to the last recorded step. Steps that are taken again are neither counted nor reported.
 */
static void go_back(ms_session *session)
{
  ms_running *run = session->run;
  ms_state *state = &run->simulation->state;
  ms_statistics statistics = run->statistics;
  ms_stepper stepper = run->stepper;
  stepper.statistics = &statistics;
  stepper.observer = NULL;
  ms_snapshot_restore(&session->good);
  state->is_spoilt = false;
  for (int i = 0; i < session->steps_since; i++) {
    if (!ms_succeeds(ms_control_step(&run->control, &stepper))) {
      state->is_spoilt = true;
      return;
    }
  }
}

static ms_status take_step(ms_session *session)
{
  ms_running *run = session->run;
  const ms_state *state = &run->simulation->state;
  session->steps_since %= steps_between_copies(session);
  if (session->steps_since == 0)
    MS_TRY(ms_snapshot_take(&session->good));
  const ms_status status = ms_running_step(run);
  if (status && (state->is_spoilt || *state->time != run->recorder.last_row[0]))
    go_back(session);
  session->steps_since++;
  return status;
}

ms_status ms_session_step(ms_session *session)
{
  MS_PLAIN_LOCALE;
  if (!ms_session_is_over(session) && !(session->failure = take_step(session)))
    return MS_OK;
  return session->failure
             ? ms_fail(ms_error_kind_of(session->failure), "%s", ms_error_message(session->failure))
             : ms_fail(MS_ERROR_INPUT, "the run is over, at t = %.10g ms",
                       ms_session_time(session));
}

ms_status ms_session_close(ms_session *session)
{
  MS_PLAIN_LOCALE;
  if (!session)
    return MS_OK;
  ms_status status = MS_OK;
  if (!ms_session_is_over(session)) {
    session->failure = ms_running_interrupt(session->run);
    if (ms_error_cause_of(session->failure) != MS_CAUSE_INTERRUPTION)
      status = ms_session_step(session); /* which repeats why there is no checkpoint */
  }
  status = ms_error_first(status, ms_running_finish(session->run, session->failure));
  release(session);
  return status;
}

const char *ms_session_column_name(const ms_session *session, int index)
{
  const ms_table *traces = &session->run->recorder.traces;
  return index >= 0 && index < traces->column_count ? traces->names[index] : NULL;
}

const char *ms_session_field_name(const ms_session *session, int index)
{
  const ms_sampler *sampler = &session->run->recorder.sampler;
  if (index >= 0 && index < sampler->fields.count)
    return sampler->fields.items[index].name;
  return index == sampler->fields.count && sampler->simulation->geometry ? positions : NULL;
}

static ms_status find(const ms_session *session, const char *name_at(const ms_session *, int),
                      const char *kind, const char *name, int *index)
{
  char names[600] = "";
  for (*index = 0; name_at(session, *index); ++*index) {
    if (ms_text_equal(name_at(session, *index), name))
      return MS_OK;
    ms_text_append(names, sizeof names, "%s%s", *index ? ", " : "", name_at(session, *index));
  }
  return ms_fail(MS_ERROR_INPUT,
                 "there is no %s '%s'; this run has %s, and output.fields may add more", kind, name,
                 *names ? names : "none");
}

ms_status ms_session_value(const ms_session *session, const char *column, double *value)
{
  int index;
  MS_TRY(find(session, ms_session_column_name, "column", column, &index));
  *value = session->run->recorder.last_row[index];
  return MS_OK;
}

ms_status ms_session_field(ms_session *session, const char *name, ms_nodal_field *field)
{
  ms_sampler *sampler = &session->run->recorder.sampler;
  const ms_simulation *simulation = sampler->simulation;
  int index;
  MS_TRY(find(session, ms_session_field_name, "field", name, &index));
  if (simulation->state.is_spoilt)
    return ms_fail(MS_ERROR_NUMERICAL, "the failed step has left no fields to read");
  MS_TRY(ms_sampler_refresh(sampler, MS_REFRESH_ALL));
  field->count = sampler->node_count;
  if (index < sampler->fields.count) {
    field->width = sampler->fields.items[index].record->shape;
    field->values = sampler->fields.items[index].at_nodes;
  } else {
    field->width = 3;
    field->values = ms_hierarchy_finest(simulation->problem.hierarchy)->nodes->at;
  }
  return MS_OK;
}
