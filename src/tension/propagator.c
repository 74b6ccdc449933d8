#include "tension/propagator.h"

#include <math.h>

enum { TERMS = 9 };

/* By Horner's rule on the series, for Z = scale A with a norm below 1/4. */
MS_INLINE ms_propagator sum_series(const int m, const ms_fast_system *system, double scale)
{
  ms_propagator p = {0};
  for (int term = TERMS; term >= 0; term--) {
    ms_propagator next = {0};
#pragma GCC unroll 2
    for (int i = 0; i < m; i++) {
      next.exp[i][i] = 1;
      next.phi1[i] = system->c[i];
      next.phi2[i] = system->c[i] / 2;
#pragma GCC unroll 2
      for (int k = 0; k < m; k++) {
        const double z = scale * system->dg_dx[i * m + k];
        next.phi1[i] += z * p.phi1[k] * (1.0 / (term + 2));
        next.phi2[i] += z * p.phi2[k] * (1.0 / (term + 3));
#pragma GCC unroll 2
        for (int j = 0; j < m; j++)
          next.exp[i][j] += z * p.exp[k][j] * (1.0 / (term + 1));
      }
    }
    p = next;
  }
  return p;
}

/* From Z to 2 Z: exp(2 Z) = exp(Z)^2, and the like rules for phi1 and phi2. */
MS_INLINE ms_propagator doubled(const int m, const ms_propagator *p)
{
  ms_propagator twice = {0};
#pragma GCC unroll 2
  for (int i = 0; i < m; i++) {
    twice.phi1[i] = p->phi1[i] / 2;
    twice.phi2[i] = (p->phi2[i] + p->phi1[i]) / 4;
#pragma GCC unroll 2
    for (int k = 0; k < m; k++) {
      twice.phi1[i] += p->exp[i][k] * p->phi1[k] / 2;
      twice.phi2[i] += p->exp[i][k] * p->phi2[k] / 4;
#pragma GCC unroll 2
      for (int j = 0; j < m; j++)
        twice.exp[i][j] += p->exp[i][k] * p->exp[k][j];
    }
  }
  return twice;
}

MS_INLINE ms_propagator scale_and_square(const int m, const ms_fast_system *system)
{
  double norm = 0;
  for (int i = 0; i < m * m; i++)
    norm += fabs(system->dg_dx[i]) * system->dt;
  const int doublings = isfinite(norm) && norm > 0.25 ? ilogb(norm) + 3 : 0;
  ms_propagator p = sum_series(m, system, ldexp(system->dt, -doublings));
  for (int i = 0; i < doublings; i++)
    p = doubled(m, &p);
  return p;
}

/* Two fast states are the usual number, and get loops of a known length. */
ms_propagator ms_propagator_of(const ms_fast_system *system)
{
  return system->count == 2 ? scale_and_square(2, system) : scale_and_square(system->count, system);
}
