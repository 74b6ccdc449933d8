/* The C locale for one thread, so that a host program's decimal comma reaches no file. */
#ifndef MS_BASE_PLAIN_LOCALE_H
#define MS_BASE_PLAIN_LOCALE_H

#include <locale.h>

/* The C library keeps this locale ready, so making it cannot fail. */
static inline locale_t ms_locale_enter(void)
{
  return uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0));
}

static inline void ms_locale_leave(const locale_t *earlier)
{
  freelocale(uselocale(*earlier));
}

/* Holds until its scope ends. Each public function that handles numbers as text starts with it. */
#define MS_PLAIN_LOCALE                                                                            \
  __attribute__((cleanup(ms_locale_leave), unused)) const locale_t ms_earlier_locale =             \
      ms_locale_enter()

#endif
