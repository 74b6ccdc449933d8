/* Stress at one point. Reference indices are in the tissue's frame, so the columns of F are the
 * deformed fibre, sheet and normal. Stresses are in kPa. */
#ifndef MS_MECH_MATERIAL_MATERIAL_H
#define MS_MECH_MATERIAL_MATERIAL_H

#include <stdbool.h>

#include "base/error.h"
#include "base/parameter.h"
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

/* The slope and the curvature of an energy U(J) that has U'(1) = 0 and U''(1) = 1. */
typedef struct {
  double slope, curvature;
} ms_volume_response;

typedef struct {
  ms_scheme scheme;
  ms_volume_response (*respond)(double J);
} ms_volumetric;

enum { MS_MAX_LAW_PARAMETERS = 12 };

typedef struct ms_material ms_material;

typedef struct {
  ms_scheme scheme;
  int parameter_count;
  const ms_parameter *parameters;
  const ms_volumetric *volumetric; /* its usual volumetric energy, which `stress` leaves out */
  /* The second Piola-Kirchhoff stress and, unless `elasticity` is NULL, dS/dE. */
  void (*stress)(const ms_material *material, const ms_strain *strain, ms_mat3 *S,
                 ms_tensor4 *elasticity);
} ms_law;

typedef struct {
  ms_law law;
  ms_user_material user;
} ms_user_law;

ms_user_law ms_user_law_of(const ms_user_material *user);

/* Tension T adds T J^volume_power / stretch^stretch_power to S along each direction. */
typedef struct {
  ms_scheme scheme;
  int volume_power, stretch_power;
} ms_stress_measure;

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

/* What the stress at a point depends on, beside the strain. */
typedef struct {
  const ms_active_source *source;
  int index;                 /* of the point, for the source */
  double mean_stress;        /* the element's own, positive in tension */
  double rate_factor;        /* dE/dt = rate_factor E - strain_lag */
  const ms_mat3 *strain_lag; /* NULL for no viscous stress */
  const ms_mat3 *prestress;  /* adds to S, unless NULL */
  double depth;              /* from 0 on the endocardium to 1 */
  ms_mat3 *by_activation;    /* unless NULL, gets dP/dT along with the tangent */
} ms_point_loads;

/* What a linearisation works from. */
typedef struct {
  const ms_material *material;
  const ms_strain *strain;
  const ms_point_loads *loads;
  ms_active active;
  ms_mat3 passive;              /* all of S but the tension */
  const ms_tensor4 *elasticity; /* dS/dE; NULL with numerical derivatives */
} ms_stress_point;

typedef struct {
  ms_scheme scheme;
  /* A[i][k][j][l] stands for dP[i][k] / dF[j][l]. */
  void (*tangent)(const ms_stress_point *point, ms_tensor4 *A);
} ms_linearisation;

struct ms_material {
  const ms_law *law;
  double parameters[MS_MAX_LAW_PARAMETERS];
  bool isochoric; /* the law sees J^(-1/3) F */
  const ms_volumetric *volumetric;
  /* The two parts of the bulk modulus. One acts at each quadrature point, and the other through the
   * element's pressure. The second is infinite for an incompressible material. */
  double local_bulk, mixed_bulk;
  double viscosity; /* kPa ms */
  const ms_stress_measure *measure;
  double shares[3];       /* of the tension in each direction: 1, gamma_s, gamma_n */
  bool has_active_strain; /* the source's tension is then the fibre's active strain */
  double thickening[2];   /* the normal's answer to it, at the wall's depths 0 and 1 */
  const ms_linearisation *linearisation;
  bool numerical; /* derivatives by differences */
};

extern const ms_law ms_law_sundnes2014, ms_law_guccione, ms_law_holzapfel_ogden;
extern const ms_volumetric ms_volumetric_sundnes2014, ms_volumetric_logarithmic, ms_volumetric_simo;
extern const ms_linearisation ms_linearisation_first, ms_linearisation_second,
    ms_linearisation_mixed;
/* Each member is the first field of an ms_law, an ms_volumetric, and so on. */
ms_family ms_laws, ms_volumetrics, ms_stress_measures, ms_linearisations;

/* False if F turns the material inside out. */
bool ms_strain_of(const ms_mat3 *F, ms_strain *strain);
/* The J at which U' is `slope`, or NaN. `*change` is its derivative by that slope. */
double ms_volumetric_invert(const ms_volumetric *volumetric, double slope, double *change);

/* The first Piola-Kirchhoff stress and, unless A is NULL, its tangent dP/dF. */
void ms_material_stress(const ms_material *material, const ms_strain *strain,
                        const ms_point_loads *loads, ms_mat3 *P, ms_tensor4 *A);
/* Its two cases: the source's value is a tension, or it is the fibre's active strain. */
void ms_active_tension_stress(const ms_material *material, const ms_strain *strain,
                              const ms_point_loads *loads, ms_mat3 *P, ms_tensor4 *A);
void ms_active_strain_stress(const ms_material *material, const ms_strain *strain,
                             const ms_point_loads *loads, ms_mat3 *P, ms_tensor4 *A);
/* The active deformation's stretches in the tissue's frame, and their slopes by the strain. */
void ms_active_stretches(double strain, double thickening, double *stretches, double *slopes);
/* All of S but the tension and, unless `elasticity` is NULL, dS/dE. */
void ms_passive_stress(const ms_material *material, const ms_strain *strain,
                       const ms_point_loads *loads, ms_mat3 *S, ms_tensor4 *elasticity);
/* Adds to S and dS/dE what no elastic energy gives: the viscous stress and the prestress. */
void ms_add_inelastic_stress(const ms_material *material, const ms_strain *strain,
                             const ms_point_loads *loads, ms_mat3 *S, ms_tensor4 *elasticity);
/* The mean of the three shear moduli at rest. */
double ms_material_shear_modulus(const ms_material *material);
/* The tangent of P = F S, given dS/dE. */
void ms_push_tangent(const ms_mat3 *F, const ms_mat3 *S, const ms_tensor4 *elasticity,
                     ms_tensor4 *A);

/* S[k][k] for a unit of tension. */
static inline double ms_active_pull_back(const ms_material *material, const ms_strain *strain,
                                         int k)
{
  const ms_stress_measure *measure = material->measure;
  const double share = material->shares[k] * (measure->volume_power ? strain->J : 1);
  if (measure->stretch_power == 0)
    return share;
  const double square = strain->stretch_squared[k];
  return share / (measure->stretch_power == 2 ? square : sqrt(square));
}

/* The entry (k, l, m, n) of the identity on symmetric tensors. */
static inline double ms_symmetric_identity(int k, int l, int m, int n)
{
  return 0.5 * ((k == m && l == n) + (k == n && l == m));
}

/* Sets an entry of an elasticity, and those that equal it by the symmetry of S and of E. */
static inline void ms_elasticity_set(ms_tensor4 *elasticity, int k, int l, int m, int n,
                                     double value)
{
  elasticity->at[k][l][m][n] = elasticity->at[k][l][n][m] = value;
  elasticity->at[l][k][m][n] = elasticity->at[l][k][n][m] = value;
}

/* Runs over the 36 entries from which ms_elasticity_set gives the rest. */
/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are declared */
#define MS_FOR_ELASTICITY(k, l, m, n)                                                              \
  _Pragma("GCC unroll 3") for (int k = 0; (k) < 3; (k)++)                                          \
      _Pragma("GCC unroll 3") for (int l = 0; (l) <= (k); (l)++)                                   \
          _Pragma("GCC unroll 3") for (int m = 0; (m) < 3; (m)++)                                  \
              _Pragma("GCC unroll 3") for (int n = 0; (n) <= (m); (n)++)
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
