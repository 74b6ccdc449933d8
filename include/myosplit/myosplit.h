/* The public interface of libmyosplit; docs/library.md is its guide.
 *
 * Units are ms, mm, mV, kPa and mL. Different cases and sessions may be used on different threads,
 * but only one at a time may use PETSc or hypre. Numbers are read and written in the C locale,
 * whatever the program's, and callbacks run in it too. */
#ifndef MYOSPLIT_H
#define MYOSPLIT_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

const char *ms_version(void);

/* Errors */

/* MS_OK, or an error that the caller owns and releases with ms_error_free. */
typedef struct ms_error *ms_status;
#define MS_OK ((ms_status)0)

/* The values are the command's exit statuses. Only a numerical error is worth a smaller step. */
typedef enum { MS_ERROR_OTHER = 1, MS_ERROR_INPUT = 2, MS_ERROR_NUMERICAL = 3 } ms_error_kind;

ms_error_kind ms_error_kind_of(ms_status error);
const char *ms_error_message(ms_status error);
void ms_error_free(ms_status error);

/* Cases */

typedef struct ms_case ms_case;

/* `source` is a path or the name of a shipped case. Release the result with ms_case_free. */
ms_status ms_case_load(const char *source, ms_case **result);
/* The same in two steps, between which the methods that the file names can be registered. */
ms_status ms_case_new(ms_case **result);
ms_status ms_case_read(ms_case *settings, const char *source);
/* Overrides one key, as `--set KEY=VALUE` does. */
ms_status ms_case_set(ms_case *settings, const char *key, const char *value);
void ms_case_free(ms_case *settings);

/* Whole runs */

/* How a run reports to its caller. Either function may be NULL. */
typedef struct {
  /* Called after each step. Returning false interrupts the run. */
  bool (*progress)(void *context, double time, double end, const char *phase);
  /* Warnings, and events such as a cut step. */
  void (*notice)(void *context, const char *text);
  void *context;
} ms_observer;

/* Runs a case and writes its results into `folder`, also when the run fails part way. `observer`
 * may be NULL. */
ms_status ms_run(const ms_case *settings, const char *folder, const ms_observer *observer);
/* The same from the checkpoint in `folder`, or from the start if there is none. An interrupted run
 * leaves one. */
ms_status ms_resume(const ms_case *settings, const char *folder, const ms_observer *observer);

/* Runs by steps */

typedef struct ms_session ms_session;

/* Sets up a copy of the case, and brings it to t = 0. With a `folder` of NULL nothing is written.
 */
ms_status ms_session_open(const ms_case *settings, const char *folder, const ms_observer *observer,
                          ms_session **result);
/* Takes one step. After a failure the session holds its last good step, and takes no more. */
ms_status ms_session_step(ms_session *session);
/* True at time.end, when a loop has closed, and after a failure. */
bool ms_session_is_over(const ms_session *session);
double ms_session_time(const ms_session *session);
/* Writes the summary and the report, with a checkpoint if the run is not over, and releases the
 * session. NULL is allowed. */
ms_status ms_session_close(ms_session *session);

/* The columns of traces.csv, by index and then NULL; and the present value of one. */
const char *ms_session_column_name(const ms_session *session, int index);
ms_status ms_session_value(const ms_session *session, const char *column, double *value);

/* `width` values for each node of the finest mesh. One cell is one node. */
typedef struct {
  size_t count;
  int width;
  const double *values; /* the session's own, good until its next step */
} ms_nodal_field;

/* The arrays of the VTU files, with position_mm; by index and then NULL. */
const char *ms_session_field_name(const ms_session *session, int index);
ms_status ms_session_field(ms_session *session, const char *name, ms_nodal_field *field);

/* Your own methods. A record is copied, but what it points to must outlive the case and its
 * sessions. Its functions are called from many threads at once. `citation` may be NULL. */

/* A tension model's fast states at one point obey x' = c stretch' + g. */
typedef struct {
  int count;
  const double *x, *g, *c;
  const double *dg_dx; /* by rows, with the rate coefficients frozen */
  double dt, last_dt;
} ms_fast_system;

/* One of them at the step's end: x = held + slope * (stretch - the stretch expected there). */
typedef struct {
  double held, slope;
} ms_fast_response;

typedef struct {
  const char *name, *citation;
  /* Fills one response for each fast state. */
  void (*respond)(const ms_fast_system *system, ms_fast_response *responses);
  /* If false, the system is that of the step's start, and the stretch is expected to stay. If true,
   * the stretch is extrapolated, and the system is that at the end of this path. */
  bool extrapolates;
} ms_user_update;

/* Makes its name a value of tension.update in this case. */
ms_status ms_case_register_update(ms_case *settings, const ms_user_update *update);

/* Tensors are in the frame of fibre, sheet and normal. The volumetric, viscous and active stresses
 * are added as for a built-in law. */
typedef struct {
  const char *name, *citation;
  /* The second Piola-Kirchhoff stress at a Green strain; both are symmetric. */
  void (*stress)(const void *context, const double E[3][3], double S[3][3]);
  /* dS[k][l] / dE[m][n], with the symmetries of both. If NULL, differences give it. */
  void (*elasticity)(const void *context, const double E[3][3], double dS_dE[3][3][3][3]);
  const void *context;
} ms_user_material;

/* Makes its name a value of mechanics.law in this case. */
ms_status ms_case_register_material(ms_case *settings, const ms_user_material *material);

#ifdef __cplusplus
}
#endif

#endif
