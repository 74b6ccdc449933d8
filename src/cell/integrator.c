#include "cell/integrator.h"

const ms_scheme *ms_integrators(int index)
{
  static const ms_integrator *const all[] = {&ms_integrator_sdirk3, &ms_integrator_arkode,
                                             &ms_integrator_cvode,  &ms_integrator_rush_larsen,
                                             &ms_integrator_grl2,   &ms_integrator_imex};
  return index < MS_COUNT(all) ? &all[index]->scheme : NULL;
}
