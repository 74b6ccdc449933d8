/* The keys of the cells, their tension, stimuli and protocols. */
#include "case/table/rows.h"
#include "cell/integrator.h"
#include "mech/material/material.h"
#include "tension/update.h"

/* clang-format off */
const ms_key ms_cells_keys[] = {
  {"cell.model", "winslow1999", "The membrane model: a built-in one, or a CellML or .mmt file", MODEL(ms_membrane_models)},
  {"cell.type", "epi", "Where in the wall the cell is from, for models that tell", CHOICE(NULL, "epi endo mid")},
  {"cell.location", "nodes", "Where the cells of a tissue are: at the nodes of its finest mesh, or at the quadrature points", CHOICE(NULL, "nodes points")},
  {"cell.integrator", "sdirk3", "The method for the cell equations", CHOICE(ms_integrators, "")},
  {"cell.tolerance", "1e-5", "The relative error allowed in one of the integrator's steps", NUMBER("", TOLERANCE)},
  {"cell.step", NULL, "The longest step of rush-larsen, grl2 and imex. If absent it is time.ep_dt; if both are, a trial beat chooses", NUMBER("ms", POSITIVE)},
  {"cell.tables", "auto", "Reads the rates' functions of the voltage from tables, to 2e-6; auto does for 1,000 cells or more, unless cell.tolerance is tighter", CHOICE(NULL, "auto true false")},
  {"cell.quiet_change", "0", "In tissue, a cell whose voltage changes by less than this in a step of time.dt is advanced once in it, not at each time.ep_dt; not for rush-larsen or imex", NUMBER("mV", NOT_NEGATIVE)},
  {"cell.prepace_beats", "0", "Beats of one cell at its first length that give the initial state", INTEGER(NOT_NEGATIVE)},
  {"cell.prepace_cycle", "1000", "The period of pre-pacing", NUMBER("ms", POSITIVE)},
  {"cell.prepace_amplitude", "30", "The pre-pacing pulse's current", NUMBER("A/F", ANY)},
  {"cell.prepace_duration", "2", "The pre-pacing pulse's length", NUMBER("ms", POSITIVE)},
  {"cell.voltage", NULL, "The state that is a file's membrane potential, if it is not found", OF_TYPE(TEXT)},
  {"cell.voltage_scale", NULL, "For a voltage without a unit: its value in mV at 0 and at 1", NUMBERS(2, "mV", ANY)},
  {"cell.stimulus", NULL, "The variable that is a file's stimulus current, if it is not found; or none", OF_TYPE(TEXT)},
  {"cell.calcium", NULL, "The state that is a file's cytosolic calcium, if it is not found; or none", OF_TYPE(TEXT)},
  {"cell.parameter.PARAMETER", NULL, "A membrane model's parameter, in the unit that 'myosplit help MODEL' gives", NUMBER("", ANY)},
  {"initial.PARAMETER", NULL, "A formula in x, y and z for a state at t = 0, after any pre-pacing; v is the voltage in mV", OF_TYPE(TEXT)},

  {"sac.currents", "none", "The stretch-activated currents of Niederer and Smith 2007 that add to the membrane's", CHOICE(NULL, "none nonselective potassium both")},
  {"sac.nonselective", "4.13e-3", "That current's conductance over the capacitance; 1/ms is mS/uF", NUMBER("1/ms", NOT_NEGATIVE)},
  {"sac.potassium", "1.2e-2", "The same for the potassium current, which flows at slack length too", NUMBER("1/ms", NOT_NEGATIVE)},
  {"sac.sodium_ratio", "0.2", "The nonselective current's conductance for sodium, over that for potassium", NUMBER("", NOT_NEGATIVE)},
  {"sac.sodium_reversal", "75", "Sodium's reversal potential in those currents", NUMBER("mV", ANY)},
  {"sac.potassium_reversal", "-86", "Potassium's reversal potential in those currents", NUMBER("mV", ANY)},

  PULSE("stimulus"),
  {"stimulus.NAME.amplitude", NULL, "The current; positive depolarises", NUMBER("A/F", ANY)},
  REGION("stimulus"),
  {"stimulus.NAME.height", NULL, "Acts in a sphere on that surface instead, from 0 at its apex to 1 at its top", NUMBER("", FRACTION)},
  {"stimulus.NAME.angle", "0", "The side of the surface for that sphere: 0 is the right ventricle's, 180 the left's", NUMBER("deg", ANY)},
  {"stimulus.NAME.border", "sharp", "averaged gives a node near a box's or a sphere's border its share, so the size does not depend on the mesh", CHOICE(NULL, "sharp averaged")},

  {"tension.model", "none", "The model of active tension, or of active strain: a built-in one, or a CellML or .mmt file", MODEL(ms_tension_models)},
  {"tension.update", "grl", "How the fast states follow the stretch inside Newton's method", CHOICE(ms_tension_updates, "")},
  {"tension.coupling", "strong", "With weak, troponin and the other slow states run at slack length, so the calcium feels no stretch", CHOICE(NULL, "strong weak")},
  {"tension.t_ref", NULL, "The tension at full activation, Tref. If absent it is a file's own, or else 125 kPa", NUMBER("kPa", NOT_NEGATIVE)},
  {"tension.variable", NULL, "The variable that is a file's active tension, if it is not found", OF_TYPE(TEXT)},
  {"tension.reference", NULL, "The parameter that is a file's Tref, if it is not found", OF_TYPE(TEXT)},
  {"tension.calcium", NULL, "The variable of a file that the calcium replaces, if it is not found", OF_TYPE(TEXT)},
  {"tension.stretch", NULL, "The same for the stretch or the sarcomere's length; or none", OF_TYPE(TEXT)},
  {"tension.stretch_rate", NULL, "The same for its rate; or none", OF_TYPE(TEXT)},
  {"tension.prescribed", NULL, "A tension that is the same everywhere, in place of a model's", NUMBER("kPa", NOT_NEGATIVE)},
  {"tension.course", NULL, "A formula in t that multiplies the prescribed tension", OF_TYPE(TEXT)},
  {"tension.measure", "cauchy", "The kind of stress that the tension is", CHOICE(ms_stress_measures, "")},
  {"tension.gamma_s", "0", "The share of the tension that acts along the sheet", NUMBER("", FRACTION)},
  {"tension.gamma_n", "0", "The share of the tension that acts along the normal", NUMBER("", FRACTION)},
  {"tension.thickening", "-7, -5.25", "For an active strain: k' of Gerbi et al. 2018, at the endocardium and the epicardium. With 1, sheet and normal stretch alike", NUMBERS(2, "", ANY)},
  {"tension.diffusion", "0", "For an active strain: the factor on its Laplacian", NUMBER("mm^2", NOT_NEGATIVE)},
  {"tension.slack_length", NULL, "The sarcomere's length at a stretch of 1, such as 1.9 um; the model's own if absent", NUMBER("mm", POSITIVE)},
  {"tension.parameter.PARAMETER", NULL, "A tension model's parameter, in the unit that 'myosplit help MODEL' gives", NUMBER("", ANY)},
  {"calcium.table", NULL, "Without a membrane model: a table of times and calcium, which drives the tension", OF_TYPE(PATH)},
  {"calcium.course", NULL, "The same as a formula in t, in uM", OF_TYPE(TEXT)},
  {"calcium.period", "0", "Repeats that calcium; 0 does not", NUMBER("ms", NOT_NEGATIVE)},

  {"protocol.type", "free", "What is done to one cell's length or load", CHOICE(NULL, "free isometric quick-release force-velocity afterloaded prescribed")},
  {"protocol.stretch", "1", "The stretch at which the cell is first held", NUMBER("", POSITIVE)},
  {"protocol.release_time", "0", "When it is released", NUMBER("ms", NOT_NEGATIVE)},
  {"protocol.final_stretch", NULL, "Where quick-release and force-velocity take it", NUMBER("", POSITIVE)},
  {"protocol.release_duration", "1", "How long a quick release takes", NUMBER("ms", POSITIVE)},
  {"protocol.velocity", NULL, "The steady speed of force-velocity, in slack lengths", NUMBER("1/ms", POSITIVE)},
  {"protocol.afterload", NULL, "The load, beyond the preload, that an afterloaded cell lifts", NUMBER("kPa", NOT_NEGATIVE)},
  {"protocol.course", NULL, "The prescribed stretch, as a formula in t", OF_TYPE(TEXT)},
  {0}};
/* clang-format on */
