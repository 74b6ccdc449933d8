/* What the model compiler emits. Time is in ms, voltage in mV and calcium in uM, whatever units the
 * model's text uses; other states and the parameters keep the units of the text. */
#ifndef MS_MODEL_COMPILED_H
#define MS_MODEL_COMPILED_H

#include <stdbool.h>

#include "base/machine.h"
#include "base/scheme.h"

typedef enum {
  MS_INPUT_STIMULUS,      /* A/F, positive depolarises */
  MS_INPUT_STRETCH,       /* along the fibre */
  MS_INPUT_STRETCH_RATE,  /* 1/ms */
  MS_INPUT_CALCIUM,       /* uM; read only by a tension model that stands alone */
  MS_INPUT_SMOOTHING,     /* the active strain's Laplacian, times its diffusion's area */
  MS_INPUT_WITHHELD_RATE, /* 1/ms; the part of the stretch rate that the fast states do not feel */
  MS_INPUT_PHASE,         /* 1 + the cardiac phase; with 0, the model's own parameter gives that */
  MS_INPUT_COUNT,
  MS_INPUT_STEP = MS_INPUT_COUNT, /* ms; read only by the exponential methods' stages */
  MS_INPUT_COLUMNS                /* where the columns of an ms_split_kernel start */
} ms_model_input;

/* The inputs that depend on the motion, by which an implicit scheme needs derivatives. */
enum { MS_MOTION_INPUTS = 3 };

static inline ms_model_input ms_motion_input(int index)
{
  static const ms_model_input inputs[] = {MS_INPUT_STRETCH, MS_INPUT_STRETCH_RATE,
                                          MS_INPUT_SMOOTHING};
  return inputs[index];
}

/* Each array except `constants` holds one SIMD vector per entry, aligned, with a cell per lane. */
typedef void ms_model_function(const double *constants, const double *inputs, const double *states,
                               double *result);

/* A kernel in two parts. `columns` gives its costly functions of the voltage and the step alone, so
 * that a lookup table can replace it. `rest` reads those values after its other inputs. */
typedef struct {
  int column_count, operations; /* the operations are those of `rest` */
  ms_model_function *columns, *rest;
} ms_split_kernel;

typedef enum {
  MS_KERNEL_RATES,
  MS_KERNEL_JACOBIAN,    /* the rates, then the entries of their Jacobian */
  MS_KERNEL_RUSH_LARSEN, /* the states after a step */
  MS_KERNEL_GENERAL,     /* a stage of GRL2: linearised at one vector of states, from a second */
  MS_KERNEL_KINDS
} ms_kernel_kind;

typedef struct {
  ms_split_kernel split[MS_KERNEL_KINDS];
  /* LU of I - gamma J, in an order fixed at compile time. */
  void (*factor)(const double *gamma, const double *jacobian, double *factors);
  void (*solve)(const double *factors, double *vector);
  ms_model_function *by_motion; /* the derivatives of all rates by each motion input in turn */
} ms_model_kernels;

typedef struct {
  const char *name;
  double initial;
  double nominal;       /* below this size, error control is absolute */
  int initial_constant; /* the constant that holds it, if it depends on parameters; or -1 */
} ms_model_state;

typedef struct {
  const char *name, *unit;
  double value;
} ms_model_parameter;

typedef enum { MS_CELL_EPI, MS_CELL_ENDO, MS_CELL_MID, MS_CELL_TYPES } ms_cell_type;

static inline const char *ms_cell_type_name(ms_cell_type type)
{
  static const char *const names[MS_CELL_TYPES] = {"epi", "endo", "mid"};
  return names[type];
}

/* A parameter or an initial value in which a cell type differs from the epicardial one. */
typedef struct {
  ms_cell_type type;
  bool is_state;
  int index;
  double value;
} ms_model_variant;

enum { MS_MAX_FAST_STATES = 4, MS_MAX_TENSION_STATES = 32 };

/* A tension model as the mechanics sees it. Its fast states x obey x' = c stretch' + g. */
typedef struct {
  int fast_count, slow_count;
  const int *fast;       /* indices of the states driven by the stretch rate */
  const int *slow;       /* indices of the other states that the functions below read */
  int slack_length;      /* index of that parameter, or -1 */
  int reference;         /* index of the parameter that is the model's Tref, or -1 */
  double reference_unit; /* the unit of that Tref, in kPa */
  bool is_stress;        /* the tension is in kPa, not a fraction of a reference */
  int strain;            /* unless -1, this state makes the "tension" an active strain */
  int phase;             /* the parameter that MS_INPUT_PHASE overrides, or -1 */
  /* g, c, and then dg/dx by rows with the rate coefficients frozen. */
  ms_model_function *fast_system;
  /* Tension over its reference value, then its derivatives by stretch and by each fast state. */
  ms_model_function *tension;
  /* A row for each fast state's rate, and one for that tension: its value, and its exact
   * derivatives by the stretch, by its rate, by each fast state and by each slow one. */
  ms_model_function *tangent;
} ms_model_tension;

typedef struct {
  ms_scheme scheme;
  /* The parts by name; either may be NULL. Tension's states and parameters come last. */
  const char *membrane_name, *tension_name;
  int state_count, parameter_count, constant_count, jacobian_count, factor_count;
  int tension_state_count, tension_parameter_count;
  int voltage, calcium, occupancy; /* state indices, or -1; occupancy is of troponin */
  const ms_model_state *states;
  const ms_model_parameter *parameters;
  const ms_model_variant *variants; /* they end with one of the epicardial type */
  const int *jacobian_rows, *jacobian_columns;
  /* Works out, once, all that depends on parameters alone. */
  void (*prepare)(const double *parameters, double *constants);
  const ms_model_kernels *kernels[MS_ISA_COUNT];
  const ms_model_tension *tension; /* set when the tension model stands alone */
} ms_model;

#endif
