#include <myosplit/myosplit.h>

const char *ms_version(void)
{
  return PACKAGE_VERSION;
}
