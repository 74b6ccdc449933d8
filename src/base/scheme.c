#include "base/scheme.h"

#include "base/text.h"

int ms_family_index(ms_family *family, const char *name)
{
  for (int i = 0; family(i); i++)
    if (ms_text_equal(family(i)->name, name))
      return i;
  return -1;
}
