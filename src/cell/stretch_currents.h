/* The stretch-activated currents of Niederer and Smith 2007, as Colli Franzone et al. 2018 give
 * them. They add to any membrane model's, and move no ions. */
#ifndef MS_CELL_STRETCH_CURRENTS_H
#define MS_CELL_STRETCH_CURRENTS_H

#include <stddef.h>

typedef struct {
  double nonselective, potassium; /* conductances over the capacitance, in 1/ms; 0 for none */
  double sodium_ratio;
  double sodium_reversal, potassium_reversal; /* mV */
} ms_stretch_currents;

/* Adds their part of dv/dt to the rates. */
void ms_stretch_currents_add(const ms_stretch_currents *currents, size_t count,
                             const double *stretch, const double *voltage, double *rates);
/* The derivatives of their part of dv/dt, by the voltage and by the stretch. */
void ms_stretch_currents_linearise(const ms_stretch_currents *currents, size_t count,
                                   const double *stretch, const double *voltage, double *by_voltage,
                                   double *by_stretch);
/* Advances the voltage by them alone, to the second order, and stably at any step. */
void ms_stretch_currents_advance(const ms_stretch_currents *currents, size_t count,
                                 const double *stretch, double dt, double *voltage);

#endif
