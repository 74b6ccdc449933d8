/* The fast states follow the extrapolated stretch. Newton's correction d to its end bends the path
 * by d t (t + h) / (dt (dt + h)), with h the last step, and the coupled linear system y' = A y + c
 * v answers that velocity v exactly: y = d (h phi1(A dt) + 2 dt phi2(A dt)) c / (dt + h). */
#include <math.h>
#include <string.h>

#include "tension/update.h"

enum { ROOM = MS_MAX_FAST_STATES, TERMS = 9 };

/* exp(Z), phi1(Z) c and phi2(Z) c */
typedef struct {
  double exp[ROOM][ROOM], phi1[ROOM], phi2[ROOM];
} propagator;

/* By Horner's rule on the series, for Z = scale A with a norm below 1/4. */
MS_INLINE propagator sum_series(const int m, const ms_fast_system *system, double scale)
{
  propagator p = {0};
  for (int term = TERMS; term >= 0; term--) {
    propagator next = {0};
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

MS_INLINE propagator doubled(const int m, const propagator *p)
{
  propagator twice = {0};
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

MS_INLINE void respond_sized(const int m, const ms_fast_system *system, ms_fast_response *responses)
{
  const double dt = system->dt, h = system->last_dt;
  double norm = 0;
  for (int i = 0; i < m * m; i++)
    norm += fabs(system->dg_dx[i]) * dt;
  const int doublings = isfinite(norm) && norm > 0.25 ? ilogb(norm) + 3 : 0;
  propagator p = sum_series(m, system, ldexp(dt, -doublings));
  for (int i = 0; i < doublings; i++)
    p = doubled(m, &p);
#pragma GCC unroll 2
  for (int i = 0; i < m; i++)
    responses[i] =
        (ms_fast_response){system->x[i], (h * p.phi1[i] + 2 * dt * p.phi2[i]) / (dt + h)};
}

/* Two fast states are the usual number, and get loops of a known length. */
static void respond(const ms_fast_system *system, ms_fast_response *responses)
{
  if (system->count == 2)
    respond_sized(2, system, responses);
  else
    respond_sized(system->count, system, responses);
}

const ms_tension_update ms_update_exp2 = {
    .scheme = {"exp2", "Extrapolates the stretch and corrects it exponentially: second order",
               "myosplit; see docs/methods.md"},
    .order = 2,
    .path = MS_PATH_EXTRAPOLATED,
    .follows_path = true,
    .respond = respond};
