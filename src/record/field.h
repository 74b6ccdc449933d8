/* A field is a value at each place in the tissue. From its record follow its arrays in the VTU
 * files, its columns at the probes, its picture in the report, and its row in the manual. */
#ifndef MS_RECORD_FIELD_H
#define MS_RECORD_FIELD_H

#include "base/quantity.h"
#include "mech/stress.h"
#include "setup/simulation.h"

/* Where a field's function gives its values. They are averaged from there to the nodes. */
typedef enum {
  MS_FIELD_AT_POINTS, /* the quadrature points of the mechanics, where the tension is */
  MS_FIELD_AT_CELLS,
  MS_FIELD_AT_NODES /* of the finest mesh */
} ms_field_place;

/* Each is the number of components. A symmetric tensor's are xx, yy, zz, xy, yz, xz, as in VTK. */
typedef enum { MS_SCALAR = 1, MS_VECTOR = 3, MS_TENSOR = 6 } ms_field_shape;

typedef enum {
  MS_FIELD_ON_REQUEST, /* recorded, at the probes too, if output.fields names it */
  MS_FIELD_TRACED,     /* always recorded, with a column at each probe and one for its mean */
  MS_FIELD_PROBED,     /* always recorded, with a column at each probe */
  MS_FIELD_MAPPED      /* always recorded, with no column */
} ms_field_use;

typedef struct {
  ms_quantity quantity;
  ms_field_place place;
  ms_field_shape shape;
  ms_field_use use;
  const char *needs; /* what a case must have for it, in words that follow "needs" */

  /* A field has one of three functions. The first gives its components at one quadrature point. */
  void (*at_point)(const ms_material_point *point, double *components);
  /* The second gives an array that lasts as long as the run, or NULL if the case has none. */
  const double *(*stored)(const ms_simulation *simulation);
  /* The third fills in all values, on every rank at once, in a case for which `exists` holds. */
  ms_status (*compute)(const ms_simulation *simulation, double *values);
  bool (*exists)(const ms_simulation *simulation);
} ms_output_field;

/* What a field with `at_point` needs. */
#define MS_NEEDS_MECHANICS "a mesh and a mechanics.law"

/* The first stands for each of output.variables, and has no function. */
extern const ms_output_field ms_field_variable, ms_field_displacement;

/* Every field in the order of the files, then NULL. */
const ms_output_field *ms_output_field_at(int index);

typedef MS_LIST(const ms_output_field *) ms_output_fields;

/* Lists the fields that a run records, in that order: the usual ones that its case has, and those
 * of output.fields. A name there that is wrong, or that the case cannot have, is an input error. */
ms_status ms_output_fields_choose(ms_pool *pool, const ms_simulation *simulation,
                                  ms_output_fields *fields);
/* Gives just that error. */
ms_status ms_output_fields_check(const ms_simulation *simulation);

static inline void ms_tensor_components(const ms_mat3 *tensor, double *components)
{
  for (int i = 0; i < 3; i++) {
    components[i] = tensor->at[i][i];
    components[3 + i] = tensor->at[i][(i + 1) % 3];
  }
}

#endif
