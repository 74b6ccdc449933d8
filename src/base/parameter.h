/* One number that a method takes from the case. It becomes a key. */
#ifndef MS_BASE_PARAMETER_H
#define MS_BASE_PARAMETER_H

typedef enum {
  MS_RANGE_ANY,
  MS_RANGE_POSITIVE,
  MS_RANGE_NOT_NEGATIVE,
  MS_RANGE_FRACTION,
  MS_RANGE_TOLERANCE
} ms_key_range;

typedef struct {
  const char *name, *unit, *fallback, *summary;
  ms_key_range range;
} ms_parameter;

#endif
