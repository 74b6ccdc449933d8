/* Errors are values: a function returns MS_OK, or an object with a kind and a message. The caller
 * owns that object, and must return it, free it, or pass it to a function that "takes it over". */
#ifndef MS_BASE_ERROR_H
#define MS_BASE_ERROR_H

#include <stdarg.h>

#include <myosplit/myosplit.h>

#define MS_PRINTF(text, first) __attribute__((format(printf, text, first)))
#define MS_COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))

/* Returns from the calling function if the call fails. */
#define MS_TRY(call)                                                                               \
  do {                                                                                             \
    const ms_status ms_tried = (call);                                                             \
    if (ms_tried)                                                                                  \
      return ms_tried;                                                                             \
  } while (0)

ms_status ms_fail(ms_error_kind kind, const char *format, ...) MS_PRINTF(2, 3)
    __attribute__((returns_nonnull));
ms_status ms_fail_list(ms_error_kind kind, const char *format, va_list arguments) MS_PRINTF(2, 0)
    __attribute__((returns_nonnull));
/* The one error that needs no allocation. All threads share it, so it is never written or freed. */
extern struct ms_error ms_out_of_memory;

static inline ms_status ms_fail_memory(void)
{
  return &ms_out_of_memory;
}

/* The cause of an error, for callers that must tell errors of one kind apart. */
typedef enum {
  MS_CAUSE_UNNAMED,
  MS_CAUSE_MEMORY,
  MS_CAUSE_INTERRUPTION,
  MS_CAUSE_CELLS,       /* the cells' integrator could take no step */
  MS_CAUSE_OUT_OF_REACH /* a search, such as a tuning, cannot reach its target */
} ms_error_cause;

/* Sets the error's cause. Takes over `error`. */
ms_status ms_error_because(ms_error_cause cause, ms_status error) __attribute__((returns_nonnull));
/* MS_CAUSE_UNNAMED for MS_OK. */
ms_error_cause ms_error_cause_of(ms_status status);

static inline ms_status ms_fail_interrupted(void)
{
  return ms_error_because(MS_CAUSE_INTERRUPTION, ms_fail(MS_ERROR_OTHER, "interrupted"));
}

/* Puts "context: " before the message. Takes over `status`, and passes MS_OK through. */
ms_status ms_error_prefix(ms_status status, const char *format, ...) MS_PRINTF(2, 3);

/* The first of two outcomes that is an error. Takes over both. */
ms_status ms_error_first(ms_status first, ms_status second);
/* Whether the status is MS_OK, for callers that have no use for the error. Takes over `status`. */
bool ms_succeeds(ms_status status);

#endif
