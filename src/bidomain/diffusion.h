/* What the models that solve the diffusion share. Vectors are on the tissue and its bath. A partial
 * one holds only the contributions of this rank's elements. */
#ifndef MS_BIDOMAIN_DIFFUSION_H
#define MS_BIDOMAIN_DIFFUSION_H

#include "bidomain/conduction.h"

/* A preconditioner with room for each level's operator, in blocks of that size. If it `floats`, the
 * last component is fixed only up to a constant. */
ms_status ms_conduction_multigrid(ms_pool *pool, const ms_conduction *conduction, int block,
                                  bool floats, ms_matrix *operators, ms_multigrid **multigrid);
/* For this matrix times voltages: a residual so small that it is rounding error. */
double ms_conduction_rounding(const ms_matrix *matrix);
/* The integrals of a source against the shape functions, as a partial vector. */
void ms_conduction_integrate(const ms_conduction *conduction, const ms_function *source,
                             double time, double *loads);
/* Adds the sources of v's equation (0) or ue's (1) to every `stride`th value of a partial `r`. */
void ms_conduction_add_sources(const ms_conduction *conduction, const ms_conduction_stage *stage,
                               int equation, size_t stride, double *r, double *work);
/* Fixes the constant in the solved `whole` potential, and copies that to the tissue's nodes. */
void ms_extracellular_finish(const ms_conduction *conduction, ms_conduction_state *state);

static inline bool ms_steps_are_same(double a, double b)
{
  return fabs(a - b) <= 1e-9 * a;
}

/* An adaptive step changes all the time, and the V-cycle of a similar step still serves. */
static inline bool ms_steps_are_similar(double a, double b)
{
  return a < 2.5 * b && b < 2.5 * a;
}

#endif
