#include "tension/update.h"

const ms_scheme *ms_tension_updates(int index)
{
  static const ms_tension_update *const all[] = {&ms_update_grl};
  return index < MS_COUNT(all) ? &all[index]->scheme : NULL;
}
