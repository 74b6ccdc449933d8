#include "splitting/scheme.h"

/* Each NAME here is the record ms_splitting_NAME, in this folder. */
#define SCHEMES(X) X(godunov) X(strang) X(collifranzone) X(fbe111) X(ars222) X(bpr353) X(monolithic)

#define DECLARE(name) extern const ms_splitting ms_splitting_##name;
#define LIST(name) &ms_splitting_##name,
SCHEMES(DECLARE)

const ms_scheme *ms_splittings(int index)
{
  static const ms_splitting *const all[] = {SCHEMES(LIST)};
  return index < MS_COUNT(all) ? &all[index]->scheme : NULL;
}
