/* The set-up of the conduction between the cells. */
#ifndef MS_SETUP_CONDUCTION_H
#define MS_SETUP_CONDUCTION_H

#include "setup/simulation.h"

ms_status ms_setup_conduction(ms_simulation *simulation);

/* The diffusivities of each zone. `factor` turns S/m into their unit. */
ms_status ms_setup_diffusivities(ms_simulation *simulation, double factor,
                                 const ms_diffusivities **result);
/* `per_current` turns uA into the unit of an electrode's pulse. */
ms_status ms_setup_electrodes(ms_simulation *simulation, double per_current,
                              ms_conduction_settings *conduction);
/* `per_conductivity` turns S/m into the unit of the diffusivities. */
ms_status ms_setup_leads(ms_simulation *simulation, double per_conductivity);
ms_status ms_setup_conduction_solver(const ms_simulation *simulation,
                                     ms_conduction_settings *conduction);
ms_mass ms_case_mass(ms_case *settings);
/* These give notice of a mesh or a step that is too coarse for the wave, or for stability. */
void ms_setup_check_resolution(const ms_simulation *simulation,
                               const ms_conduction_settings *conduction);
void ms_setup_check_explicit_diffusion(const ms_simulation *simulation);

#endif
