#include "cell/stretch_currents.h"

#include <math.h>

#include "base/vector.h"

static double gate(double v)
{
  return 1 / (1 + exp(-(10 + v) / 45));
}

/* The currents' part of dv/dt, and their conductance with the potassium channels' gate held. */
static double rate_of(const ms_stretch_currents *c, double stretch, double v, double *conductance)
{
  const double strain = stretch > 1 ? stretch - 1 : 0, open = c->nonselective * 10 * strain;
  const double selective = c->potassium > 0 ? c->potassium * (3 * strain + 0.7) * gate(v) : 0;
  *conductance = open * (c->sodium_ratio + 1) + selective;
  return -open * c->sodium_ratio * (v - c->sodium_reversal) -
         (open + selective) * (v - c->potassium_reversal);
}

void ms_stretch_currents_add(const ms_stretch_currents *c, size_t count, const double *stretch,
                             const double *voltage, double *rates)
{
  if (c->nonselective == 0 && c->potassium == 0)
    return;
#pragma omp parallel for if (count > MS_THREADED_LENGTH)
  for (size_t i = 0; i < count; i++)
    rates[i] += rate_of(c, stretch[i], voltage[i], &(double){0});
}

void ms_stretch_currents_linearise(const ms_stretch_currents *c, size_t count,
                                   const double *stretch, const double *voltage, double *by_voltage,
                                   double *by_stretch)
{
  if (c->nonselective == 0 && c->potassium == 0)
    return;
#pragma omp parallel for if (count > MS_THREADED_LENGTH)
  for (size_t i = 0; i < count; i++) {
    const double v = voltage[i], open = gate(v), strain = fmax(stretch[i] - 1, 0);
    /* The current is linear in the strain. */
    by_stretch[i] =
        strain > 0 ? rate_of(c, 2, v, &(double){0}) - rate_of(c, 1, v, &(double){0}) : 0;
    rate_of(c, stretch[i], v, &by_voltage[i]);
    by_voltage[i] = -by_voltage[i] - c->potassium * (3 * strain + 0.7) * open * (1 - open) / 45 *
                                         (v - c->potassium_reversal);
  }
}

/* The gate is taken at the middle of the step. With it held, the equation is linear. */
void ms_stretch_currents_advance(const ms_stretch_currents *c, size_t count, const double *stretch,
                                 double dt, double *voltage)
{
  if (c->nonselective == 0 && c->potassium == 0)
    return;
#pragma omp parallel for if (count > MS_THREADED_LENGTH)
  for (size_t i = 0; i < count; i++) {
    double g;
    const double first = rate_of(c, stretch[i], voltage[i], &g),
                 half = dt / 2 * first / (1 + g * dt / 2),
                 middle = rate_of(c, stretch[i], voltage[i] + half, &g), z = g * dt;
    voltage[i] += dt * (middle + g * half) * (1 + z / 2) / (1 + z + z * z / 2);
  }
}
