/* The public interface of libmyosplit: load a case, change its keys, run it. */
#ifndef MYOSPLIT_H
#define MYOSPLIT_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* MS_OK, or an error that the caller owns and releases with ms_error_free. */
typedef struct ms_error *ms_status;
#define MS_OK ((ms_status)0)

/* The values are the command's exit statuses. Only a numerical error is worth a smaller step. */
typedef enum { MS_ERROR_OTHER = 1, MS_ERROR_INPUT = 2, MS_ERROR_NUMERICAL = 3 } ms_error_kind;

ms_error_kind ms_error_kind_of(ms_status error);
const char *ms_error_message(ms_status error);
void ms_error_free(ms_status error);

typedef struct ms_case ms_case;

/* `source` is a path or the name of a shipped case. Release the result with ms_case_free. */
ms_status ms_case_load(const char *source, ms_case **result);
/* Overrides one key, as `--set KEY=VALUE` does. */
ms_status ms_case_set(ms_case *settings, const char *key, const char *value);
void ms_case_free(ms_case *settings);

/* How a run reports to its caller. Either function may be NULL. */
typedef struct {
  /* Called after each step, with times in ms. Returning false interrupts the run. */
  bool (*progress)(void *context, double time, double end, const char *phase);
  /* Warnings, and events such as a cut step. */
  void (*notice)(void *context, const char *text);
  void *context;
} ms_observer;

/* Runs a case and writes its results into `folder`, also when the run fails part way. */
ms_status ms_run(ms_case *settings, const char *folder, const ms_observer *observer);

/* The same from the checkpoint in `folder`, or from the start if there is none. An interrupted run
 * leaves one. */
ms_status ms_resume(ms_case *settings, const char *folder, const ms_observer *observer);

const char *ms_version(void);

#ifdef __cplusplus
}
#endif

#endif
