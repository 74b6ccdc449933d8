/* The keys of time, output and formulas. */
#include "case/table/rows.h"
#include "splitting/scheme.h"

/* clang-format off */
const ms_key ms_run_keys[] = {
  {"case.format", "1", "The version of the syntax and the keys that the case was written for", INTEGER(POSITIVE), RESUMABLE},
  {"time.end", NULL, "The end of the run", NUMBER("ms", POSITIVE)},
  {"time.dt", "1", "The splitting and mechanics step; the last one is shortened to land on time.end", NUMBER("ms", POSITIVE)},
  {"time.ep_dt", "0.1", "The longest electrophysiology step; it is shortened to divide time.dt", NUMBER("ms", POSITIVE), NUMERICAL},
  {"time.tolerance", NULL, "Lets the step choose itself, from time.dt on: the error in stretch allowed in one step", NUMBER("", TOLERANCE)},
  {"time.max_dt", "20", "The longest step that time.tolerance may choose", NUMBER("ms", POSITIVE), NUMERICAL},
  {"time.max_cuts", "6", "How often a step may be halved when Newton's method fails; with time.tolerance it goes down to 0.001 ms instead", INTEGER(NOT_NEGATIVE), RESUMABLE},
  {"splitting.scheme", "godunov", "How the physics are put together in a step. The IMEX schemes and monolithic solve all of them in each step of time.ep_dt, or of that which time.tolerance chooses", CHOICE(ms_splittings, ""), NUMERICAL},
  {"splitting.sweeps", "0", "Gauss-Seidel sweeps over the fields in each stage of an IMEX scheme; 0 goes on to splitting.tolerance", INTEGER(NOT_NEGATIVE), NUMERICAL},
  {"splitting.tolerance", "1e-5", "Sweeps end when none changes a stretch by more than this, or a voltage or a tension by more than this share of 100 mV or 100 kPa. For monolithic, the scaled residual allowed in a step of 1 ms", NUMBER("", TOLERANCE), NUMERICAL},
  {"monolithic.order", "2", "Of the backward differences", CHOICE(NULL, "1 2"), NUMERICAL},
  {"monolithic.treatment", "implicit", "semi-implicit takes one linear step from an extrapolation, without the blocks above the diagonal", CHOICE(NULL, "implicit semi-implicit"), NUMERICAL},
  {"monolithic.currents", "ici", "The ionic current is interpolated from the nodes, or is that of the interpolated states", CHOICE(NULL, "ici svi")},
  {"monolithic.preconditioner", "gauss-seidel", "Over the blocks, as in Gerbi et al. 2018; condensed also gives the potential's block the cells' response", CHOICE(NULL, "gauss-seidel condensed"), RESUMABLE, NUMERICAL},
  {"monolithic.max_iterations", "40", "Newton iterations before a step is halved", INTEGER(POSITIVE), RESUMABLE, NUMERICAL},
  {"solver.backend", "auto", "Who solves the linear systems; auto is petsc on several ranks, or for one of its preconditioners", CHOICE(NULL, "auto native petsc"), RESUMABLE, NUMERICAL},
  {"solver.lend_cells", "true", "Whether idle ranks advance the cells of busy ones, with an adaptive integrator; it changes no result", OF_TYPE(BOOLEAN), RESUMABLE, NUMERICAL},

  {"probe.NAME.position", NULL, "A point of the unloaded tissue to follow", NUMBERS(3, "mm", ANY)},
  {"output.interval", "0", "The spacing of trace rows; 0 gives one for each step", NUMBER("ms", NOT_NEGATIVE), RESUMABLE},
  {"output.field_interval", "20", "The spacing of VTU files; 0 writes only the first and the last", NUMBER("ms", NOT_NEGATIVE), RESUMABLE},
  {"output.fields", NULL, "Further fields to record, such as cauchy_stress_kPa, as 'myosplit manual quantities' lists them; the tags and the fibres come with them", OF_TYPE(TEXT), RESUMABLE},
  {"output.filament_interval", "0", "How often the filaments of re-entry are located, against the voltage of the time before; 10 ms suits most. 0 for never", NUMBER("ms", NOT_NEGATIVE)},
  {"output.wall_motion", "false", "Records the ventricles' wall thickening, long-axis shortening and twist", OF_TYPE(BOOLEAN)},
  {"output.variables", NULL, "Variables of the models to record, as 'myosplit help MODEL' names them", OF_TYPE(TEXT)},
  {"output.activation_threshold", "-20", "A node activates when it first rises through this", NUMBER("mV", ANY)},
  {"output.repolarisation_threshold", "-70", "A node repolarises when it then falls through this", NUMBER("mV", ANY)},

  {"checkpoint.interval", "0", "The simulated time between checkpoints; 0 for none", NUMBER("ms", NOT_NEGATIVE)},
  {"checkpoint.wall_interval", "10 min", "The longest real time without one; 0 for no limit", NUMBER("s", NOT_NEGATIVE)},

  {"define.PARAMETER", NULL, "A formula in x, y, z (mm) and t (ms) that others may use by this name", OF_TYPE(TEXT)},
  {"rate.PARAMETER", NULL, "The rate, per ms, of a function of t that starts at zero and that formulas may use by this name", OF_TYPE(TEXT)},
  {"exact.v", NULL, "A formula for the exact voltage, against which the error at time.end is measured", OF_TYPE(TEXT)},
  {"exact.ue", NULL, "The same for the extracellular potential, in the bath too", OF_TYPE(TEXT)},
  {"exact.displacement_x", NULL, "The same for the displacement along x", OF_TYPE(TEXT)},
  {"exact.displacement_y", NULL, "The same for the displacement along y", OF_TYPE(TEXT)},
  {"exact.displacement_z", NULL, "The same for the displacement along z", OF_TYPE(TEXT)},
  {0}};
/* clang-format on */
