/* Stress at one point. Reference indices are in the tissue's frame, so the columns of F are the
 * deformed fibre, sheet and normal. Stresses are in kPa. */
#ifndef MS_MECH_MATERIAL_MATERIAL_H
#define MS_MECH_MATERIAL_MATERIAL_H

#include <stdbool.h>

#include "base/scheme.h"
#include "base/tensor.h"

typedef struct {
  double at[3][3][3][3];
} ms_tensor4;

typedef struct {
  ms_mat3 F, F_inverse_transpose, E, C_inverse;
  double J;
  double stretch_squared[3];
} ms_strain;

enum { MS_MAX_LAW_PARAMETERS = 12 };

typedef struct {
  ms_scheme scheme;
  int parameter_count;
  const ms_parameter *parameters;
  /* The second Piola-Kirchhoff stress and, unless `elasticity` is NULL, dS/dE. */
  void (*stress)(const double *parameters, const ms_strain *strain, ms_mat3 *S,
                 ms_tensor4 *elasticity);
} ms_law;

typedef struct {
  double tension, slope; /* T, and dT by the fibre's stretch */
} ms_active;

/* Where the mechanics gets its tension. It is called from many threads. */
typedef struct {
  const void *context;
  ms_active (*evaluate)(const void *context, int point, double stretch); /* NULL when passive */
} ms_active_source;

static inline ms_active ms_active_at(const ms_active_source *source, int point, double stretch)
{
  return source->evaluate ? source->evaluate(source->context, point, stretch) : (ms_active){0, 0};
}

typedef struct ms_material ms_material;

/* What a linearisation works from. */
typedef struct {
  const ms_material *material;
  const ms_strain *strain;
  const ms_active_source *source;
  int index;
  ms_active active;
  ms_mat3 passive;              /* S */
  const ms_tensor4 *elasticity; /* the law's own; NULL with numerical derivatives */
} ms_stress_point;

typedef struct {
  ms_scheme scheme;
  /* A[i][k][j][l] stands for dP[i][k] / dF[j][l]. */
  void (*tangent)(const ms_stress_point *point, ms_tensor4 *A);
} ms_linearisation;

struct ms_material {
  const ms_law *law;
  const ms_linearisation *linearisation;
  double parameters[MS_MAX_LAW_PARAMETERS];
  double shares[3]; /* of the tension in each direction: 1, gamma_s, gamma_n */
  bool numerical;   /* derivatives by differences */
};

extern const ms_law ms_law_sundnes2014;
extern const ms_linearisation ms_linearisation_first, ms_linearisation_second,
    ms_linearisation_mixed;
/* Each member is the first field of an ms_law, or of an ms_linearisation. */
ms_family ms_laws, ms_linearisations;

/* False if F turns the material inside out. */
bool ms_strain_of(const ms_mat3 *F, ms_strain *strain);
/* The first Piola-Kirchhoff stress at the source's point `index` and, unless A is NULL, its
 * tangent. */
void ms_material_stress(const ms_material *material, const ms_strain *strain,
                        const ms_active_source *source, int index, ms_mat3 *P, ms_tensor4 *A);
/* The tangent of P = F S, given dS/dE. */
void ms_push_tangent(const ms_mat3 *F, const ms_mat3 *S, const ms_tensor4 *elasticity,
                     ms_tensor4 *A);

/* S[k][k] for a unit of tension, which is a Cauchy stress along the deformed directions. */
static inline double ms_active_pull_back(const ms_material *material, const ms_strain *strain,
                                         int k)
{
  return strain->J * material->shares[k] / strain->stretch_squared[k];
}

#endif
