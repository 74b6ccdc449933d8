/* A number that depends on the position (mm) and the time (ms). Threads may share it. */
#ifndef MS_BASE_FUNCTION_H
#define MS_BASE_FUNCTION_H

#include <stdint.h>

#include "base/tensor.h"

typedef struct {
  const void *context;
  /* NULL if the case gives no such function. */
  double (*evaluate)(const void *context, ms_vec3 position, double time);
  /* Labels the smooth pieces in time: it changes at each jump or kink. NULL if t is never read. */
  uint64_t (*piece)(const void *context, double time);
} ms_function;

static inline double ms_function_at(const ms_function *function, ms_vec3 position, double time)
{
  return function->evaluate ? function->evaluate(function->context, position, time) : 0;
}

/* The value of a time course, which is a function of time alone; `otherwise` if there is none. */
static inline double ms_course_at(const ms_function *course, double time, double otherwise)
{
  return course->evaluate ? course->evaluate(course->context, (ms_vec3){{0}}, time) : otherwise;
}

#endif
