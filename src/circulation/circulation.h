/* What loads the ventricles. A model gives each cavity one linear equation in its volume and
 * pressure, which the mechanics solves along with its own. Units are kPa, mL and ms. */
#ifndef MS_CIRCULATION_CIRCULATION_H
#define MS_CIRCULATION_CIRCULATION_H

#include "base/key_reader.h"
#include "base/parameter.h"
#include "base/quantity.h"
#include "base/scheme.h"
#include "base/state.h"

enum { MS_MAX_VENTRICLES = 2, MS_CIRCULATION_ARRAYS = 2 };

typedef enum {
  MS_PHASE_CONTRACTION,
  MS_PHASE_EJECTION,
  MS_PHASE_RELAXATION,
  MS_PHASE_FILLING
} ms_phase;

typedef struct ms_circulation_model ms_circulation_model;

/* A ventricle that is a cavity of the mesh. */
typedef struct {
  const char *name; /* "lv" or "rv" */
  double filling_pressure;
  double prestressed_pressure; /* that the mesh already holds; 0 without a prestress */
  double meshed_volume;
  ms_function course; /* a factor on the filling pressure, if the model reads one */
} ms_ventricle;

typedef struct {
  const ms_circulation_model *model; /* without a circulation, a ramp of no ventricles */
  int count;
  ms_ventricle ventricles[MS_MAX_VENTRICLES];
  int preload_steps;      /* that fill the ventricles before t = 0 */
  double cycle, end;      /* the length of a beat, or 0; and that of the run */
  double shortest_stroke; /* of any lumped chamber's contraction or relaxation; 0 without one */
  bool depends_on_end;    /* so that a run cannot be carried past it */
  const void *constants;  /* the model's own */
} ms_circulation;

/* Any of these may be NULL. */
typedef struct {
  double *phases;  /* ms_phase values, by ventricle */
  double *volumes; /* that the model has given the cavities, for the check on their blood */
  double *evolving[MS_CIRCULATION_ARRAYS]; /* the state's arrays that have a derivative in time */
  void *own;                               /* the model's arrays and work space */
} ms_circulation_state;

/* One step, while the mechanics is being solved. Only accepting it changes the state. */
typedef struct {
  const ms_circulation *circulation;
  const ms_circulation_state *state;
  double start, end, dt;
  double theta; /* the weight of the step's end: 1 for backward Euler, 1/2 for the trapezoid */
  double first_event; /* about how far through the step a valve switched; 1 if none did */
} ms_circulation_step;

/* volume_factor V + pressure_factor p = right */
typedef struct {
  double volume_factor, pressure_factor, right;
} ms_ventricle_law;

/* The volumes and pressures of the mesh's cavities. */
typedef struct {
  const double *volumes, *pressures;
} ms_cavities;

/* One of the ventricles that a run follows: a cavity, or a lumped chamber. */
typedef struct {
  const char *name;
  int cavity; /* -1 if it is lumped */
  double volume, pressure, rest_volume;
  ms_phase phase;
} ms_ventricle_reading;

/* Takes the column OWNER_NAME of the traces. */
typedef struct {
  void *context;
  void (*put)(void *context, const char *owner, const char *name, double value);
} ms_column_sink;

/* Only the scheme and `law` are required. */
struct ms_circulation_model {
  ms_scheme scheme;
  const ms_parameter *parameters; /* which become keys of a case */
  int parameter_count;
  bool has_valves;   /* the ventricles then have phases, and are filled before t = 0 */
  bool has_cycle;    /* it needs the length of a beat */
  bool names_phases; /* by a rule of its own, which the indices must not correct */

  /* Sets the constants, when all else in `circulation` is known. */
  ms_status (*read)(ms_pool *pool, const ms_key_reader *keys, ms_circulation *circulation);
  ms_status (*declare)(const ms_circulation *circulation, ms_state_table *table,
                       ms_circulation_state *state);
  /* Takes the cavities as they are at t = 0. */
  void (*start)(const ms_circulation *circulation, const ms_circulation_state *state,
                ms_cavities cavities);

  /* A step is: begin, solve with each cavity's law, revise and solve again while that returns true,
   * and accept. So valves switch between solves, never between Newton's iterations. */
  void (*begin)(const ms_circulation_step *step);
  ms_ventricle_law (*law)(const ms_circulation_step *step, int cavity);
  bool (*revise)(ms_circulation_step *step, ms_cavities cavities);
  void (*accept)(const ms_circulation_step *step, ms_cavities cavities);

  /* Its columns, beyond the ventricles' volumes and pressures; the same ones at every call. */
  void (*columns)(const ms_circulation *circulation, const ms_circulation_state *state,
                  ms_cavities cavities, const ms_column_sink *sink);
  const ms_quantity *column_rows; /* which describe them for the manual; ended by an empty one */
  /* For a model that has both ventricles, lumping those that the mesh lacks. The left is side 0. */
  ms_ventricle_reading (*ventricle)(const ms_circulation *circulation,
                                    const ms_circulation_state *state, int side);
  /* For a closed model: all its blood, with the cavities at these volumes. */
  double (*blood)(const ms_circulation *circulation, const ms_circulation_state *state,
                  const double *volumes);
  /* A numerical error if the state cannot be true. */
  ms_status (*check)(const ms_circulation_state *state);
};

extern const ms_circulation_model ms_circulation_ramp;
/* Each member is the first field of an ms_circulation_model. */
ms_family ms_circulation_models;

const char *ms_phase_name(ms_phase phase);

/* The pressure at this fraction of the way from the mesh's own to the filling one. */
static inline double ms_ventricle_filled(const ms_ventricle *ventricle, double fraction)
{
  return fraction * ventricle->filling_pressure + (1 - fraction) * ventricle->prestressed_pressure;
}

static inline int ms_circulation_ventricle_count(const ms_circulation *circulation)
{
  return circulation->model->ventricle ? MS_MAX_VENTRICLES : circulation->count;
}

/* The key circulation.PART.FIELD, for use at once. */
typedef struct {
  char text[80];
} ms_circulation_key_name;

ms_circulation_key_name ms_circulation_key(const char *part, const char *field);
double ms_circulation_number(const ms_key_reader *keys, const char *part, const char *field);

#endif
