/* The fields that every run records, if its case has them. */
#include "record/field.h"
#include "splitting/exchange.h"

static const double *voltage(const ms_simulation *simulation)
{
  return simulation->state.voltage;
}

static const double *extracellular(const ms_simulation *simulation)
{
  return simulation->state.potentials.extracellular;
}

static const double *calcium(const ms_simulation *simulation)
{
  const ms_cells *cells = simulation->problem.cells;
  return cells ? ms_cells_calcium(cells, &simulation->state.cells) : NULL;
}

static const double *stretch(const ms_simulation *simulation)
{
  return simulation->problem.mech ? simulation->state.deformation.stretch
                                  : simulation->state.tension.stretch;
}

static const double *tension(const ms_simulation *simulation)
{
  return ms_simulation_has_active_strain(simulation) ? NULL : simulation->state.tension.tension;
}

static const double *active_strain(const ms_simulation *simulation)
{
  return ms_simulation_has_active_strain(simulation) ? simulation->state.tension.tension : NULL;
}

static const double *activation(const ms_simulation *simulation)
{
  return simulation->state.maps.activation;
}

static const double *repolarisation(const ms_simulation *simulation)
{
  return simulation->state.maps.repolarisation;
}

static bool has_mechanics(const ms_simulation *simulation)
{
  return simulation->problem.mech != NULL;
}

static bool has_variables(const ms_simulation *simulation)
{
  return simulation->variables.count > 0;
}

static ms_status displacement(const ms_simulation *simulation, double *values)
{
  return ms_exchange_displacement(&simulation->problem, simulation->state.deformation.unknowns,
                                  values);
}

/* clang-format off */
const ms_output_field
  ms_field_voltage = {{"v_mV", "mV", "Membrane potential", "The transmembrane voltage"},
    MS_FIELD_AT_NODES, MS_SCALAR, MS_FIELD_TRACED, "a cell.model", .stored = voltage},
  ms_field_extracellular = {{"ue_mV", "mV", "Extracellular potential", "The potential outside the cells"},
    MS_FIELD_AT_NODES, MS_SCALAR, MS_FIELD_PROBED, "tissue.model = bidomain", .stored = extracellular},
  ms_field_calcium = {{"cai_uM", "uM", "Calcium", "The free calcium in the cytosol"},
    MS_FIELD_AT_CELLS, MS_SCALAR, MS_FIELD_TRACED, "cells that have calcium", .stored = calcium},
  ms_field_stretch = {{"lambda", "", "Fibre stretch", "The fibre's length over its unloaded length"},
    MS_FIELD_AT_POINTS, MS_SCALAR, MS_FIELD_TRACED, "a mechanics.law or a tension.model", .stored = stretch},
  ms_field_tension = {{"tension_kPa", "kPa", "Active tension", "The tension along the fibre, in the sense of tension.measure"},
    MS_FIELD_AT_POINTS, MS_SCALAR, MS_FIELD_TRACED, "a tension.model that gives a stress", .stored = tension},
  ms_field_active_strain = {{"active_strain", "", "Active strain", "The fibre's active change of length, negative in contraction"},
    MS_FIELD_AT_POINTS, MS_SCALAR, MS_FIELD_TRACED, "a tension.model that gives a strain", .stored = active_strain},
  ms_field_variable = {{"COMPONENT.VARIABLE", "the model's unit", "", "A variable of the membrane or tension model"},
    MS_FIELD_AT_CELLS, MS_SCALAR, MS_FIELD_TRACED, "its name in output.variables", .exists = has_variables},
  ms_field_activation = {{"activation_ms", "ms", "Activation time", "When the voltage first rises through output.activation_threshold; NaN until then"},
    MS_FIELD_AT_NODES, MS_SCALAR, MS_FIELD_MAPPED, "a cell.model", .stored = activation},
  ms_field_repolarisation = {{"repolarisation_ms", "ms", "Repolarisation time", "When it next falls through output.repolarisation_threshold; NaN until then"},
    MS_FIELD_AT_NODES, MS_SCALAR, MS_FIELD_MAPPED, "a cell.model", .stored = repolarisation},
  ms_field_displacement = {{"displacement_mm", "mm", "Displacement", "The motion from the mesh as given"},
    MS_FIELD_AT_NODES, MS_VECTOR, MS_FIELD_MAPPED, MS_NEEDS_MECHANICS, .compute = displacement, .exists = has_mechanics};
/* clang-format on */
