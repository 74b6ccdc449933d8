#include "case/keys.h"
#include "splitting/splitting.h"

#define NUMBER(unit, range) MS_KEY_NUMBER, unit, MS_RANGE_##range, 1, NULL, NULL
#define NUMBERS(count, unit, range) MS_KEY_NUMBER, unit, MS_RANGE_##range, count, NULL, NULL
#define INTEGER(range) MS_KEY_INTEGER, "", MS_RANGE_##range, 1, NULL, NULL
#define CHOICE(family, others) MS_KEY_CHOICE, "", MS_RANGE_ANY, 0, family, others
#define OF_TYPE(type) MS_KEY_##type, "", MS_RANGE_ANY, 0, NULL, NULL

/* clang-format off */
#define PULSE(section) \
  {section ".NAME.start", "0", "When the first pulse starts", NUMBER("ms", NOT_NEGATIVE)}, \
  {section ".NAME.duration", "2", "A pulse's length", NUMBER("ms", POSITIVE)}, \
  {section ".NAME.period", "0", "The time between pulses; 0 gives one pulse", NUMBER("ms", NOT_NEGATIVE)}

#define REGION(section) \
  {section ".NAME.box", NULL, "Acts between two corners: x, y, z, x, y, z", NUMBERS(6, "mm", ANY)}, \
  {section ".NAME.centre", NULL, "Acts in a sphere about this point", NUMBERS(3, "mm", ANY)}, \
  {section ".NAME.radius", NULL, "The sphere's radius", NUMBER("mm", POSITIVE)}, \
  {section ".NAME.surface", NULL, "Acts on a surface: lv, rv, epi, base, or the mesh's tags or names", OF_TYPE(TEXT)}

#define VENTRICLE(name, filling, arterial, compliance, resistance, venous) \
  {"circulation." name ".filling_pressure", filling, "The pressure that fills the ventricle", NUMBER("kPa", NOT_NEGATIVE)}, \
  {"circulation." name ".course", NULL, "Without valves: a formula in t that multiplies that pressure, in place of the ramp", OF_TYPE(TEXT)}, \
  {"circulation." name ".filling_resistance", "2", "Resistance of the open inflow valve", NUMBER("kPa*ms/mL", POSITIVE)}, \
  {"circulation." name ".arterial_pressure", arterial, "The Windkessel's pressure at t = 0", NUMBER("kPa", NOT_NEGATIVE)}, \
  {"circulation." name ".compliance", compliance, "The Windkessel's compliance", NUMBER("mL/kPa", POSITIVE)}, \
  {"circulation." name ".resistance", resistance, "The Windkessel's resistance", NUMBER("kPa*ms/mL", POSITIVE)}, \
  {"circulation." name ".venous_pressure", venous, "The pressure that the Windkessel drains to", NUMBER("kPa", NOT_NEGATIVE)}

static const ms_key keys[] = {
  {"time.end", NULL, "The end of the run", NUMBER("ms", POSITIVE)},
  {"time.dt", "1", "The splitting and mechanics step; the last one is shortened to land on time.end", NUMBER("ms", POSITIVE)},
  {"time.ep_dt", "0.1", "The longest electrophysiology step; it is shortened to divide time.dt", NUMBER("ms", POSITIVE)},
  {"time.tolerance", NULL, "Lets the step choose itself, from time.dt on: the error in stretch allowed in one step", NUMBER("", TOLERANCE)},
  {"time.max_dt", "20", "The longest step that time.tolerance may choose", NUMBER("ms", POSITIVE)},
  {"time.max_cuts", "6", "How often a step may be halved when Newton's method fails", INTEGER(NOT_NEGATIVE)},
  {"splitting.scheme", "godunov", "The order of the stages in a step", CHOICE(ms_splittings, "")},
  {"solver.backend", "native", "Who solves the linear systems", CHOICE(NULL, "native")},

  {"mesh.shape", "cell", "What to generate when there is no mesh.file", CHOICE(NULL, "cell cable sheet slab ellipsoid biventricle")},
  {"mesh.file", NULL, "A Gmsh 2.2 text file of tetrahedra or hexahedra, in place of mesh.shape", OF_TYPE(PATH)},
  {"mesh.unit", "mm", "The length unit of mesh.file", OF_TYPE(LENGTH_UNIT)},
  {"mesh.spacing", "4", "The element size that a generator aims at", NUMBER("mm", POSITIVE)},
  {"mesh.aspect", "1, 1, 1", "Factors on mesh.spacing: along x, y and z, or round a ventricle, along it and through its wall", NUMBERS(3, "", POSITIVE)},
  {"mesh.subdivide", "0", "Uniform refinements of the mesh itself, for the mechanics too", INTEGER(NOT_NEGATIVE)},
  {"mesh.refine", "1", "Uniform refinements from the mechanics mesh to the electrophysiology mesh", INTEGER(NOT_NEGATIVE)},
  {"mesh.size", "50, 5, 5", "The sides along x, y and z; a cable reads one and a sheet two", NUMBERS(-3, "mm", POSITIVE)},
  {"mesh.element", "hexahedron", "A generator's elements; in a sheet they are quadrilaterals or triangles", CHOICE(NULL, "hexahedron tetrahedron")},
  {"mesh.curved", "true", "Whether a generator's quadratic elements follow the shape, or have straight edges", OF_TYPE(BOOLEAN)},
  {"mesh.irregular", "false", "Gives an ellipsoid flat tetrahedra with nearly equilateral outer faces, as a mesher would, in place of a grid's", OF_TYPE(BOOLEAN)},
  {"mesh.axis", "z", "The ventricles' long axis, which points from the apex to the base", CHOICE(NULL, "x y z")},
  {"mesh.radius", "24", "The left cavity's short half axis", NUMBER("mm", POSITIVE)},
  {"mesh.length", "68", "The left cavity's long half axis", NUMBER("mm", POSITIVE)},
  {"mesh.wall", "10", "The left wall's thickness at the equator", NUMBER("mm", POSITIVE)},
  {"mesh.apex_wall", "8", "The left wall's thickness at the apex", NUMBER("mm", POSITIVE)},
  {"mesh.base_height", "0", "The base's height above the equator", NUMBER("mm", ANY)},
  {"mesh.base_rise", "0", "How much higher the base is at the epicardium", NUMBER("mm", ANY)},
  {"mesh.apex_ratio", "1", "The size of an ellipsoid's elements at the apex, over that at the base", NUMBER("", FRACTION)},
  {"mesh.rv_depth", "20", "The right cavity's width at its widest", NUMBER("mm", POSITIVE)},
  {"mesh.rv_wall", "5", "The right free wall's thickness", NUMBER("mm", POSITIVE)},

  {"surfaces.lv", "auto", "Tags or names of the left endocardium, or none; auto looks for lv, endo_lv, lv_endo or endo", OF_TYPE(TEXT)},
  {"surfaces.rv", "auto", "Tags or names of the right endocardium, or none; auto looks for rv, endo_rv or rv_endo", OF_TYPE(TEXT)},
  {"surfaces.epi", "auto", "Tags or names of the epicardium; auto looks for epi or epicardium", OF_TYPE(TEXT)},
  {"surfaces.base", "auto", "Tags or names of the base; auto looks for base", OF_TYPE(TEXT)},

  {"fibres.model", "auto", "One frame everywhere, the rule of Bayer et al. 2012, or the same angles on the exact ellipsoids of [mesh]; auto takes Bayer's for ventricles", CHOICE(NULL, "auto uniform bayer2012 ellipsoid")},
  {"fibres.depth", "geometric", "The depth in an ellipsoid's wall: that of the ellipsoid through the point, or Laplace's", CHOICE(NULL, "geometric harmonic")},
  {"fibres.direction", "1, 0, 0", "The uniform fibre direction", NUMBERS(3, "", ANY)},
  {"fibres.sheet", "0, 1, 0", "The uniform sheet direction; it is made perpendicular to the fibre", NUMBERS(3, "", ANY)},
  {"fibres.helix_endo", "60", "The helix angle at the endocardium", NUMBER("deg", ANY)},
  {"fibres.helix_epi", "-60", "The helix angle at the epicardium", NUMBER("deg", ANY)},
  {"fibres.sheet_endo", "0", "The sheet's turn about the fibre from the transmural direction, at the endocardium", NUMBER("deg", ANY)},
  {"fibres.sheet_epi", "0", "The sheet's turn at the epicardium", NUMBER("deg", ANY)},
  {"fibres.perturbation", "0", "Turns each element's frame at random, by up to this angle", NUMBER("deg", NOT_NEGATIVE)},
  {"fibres.seed", "1", "Seeds the perturbation", INTEGER(NOT_NEGATIVE)},

  {"cell.model", "winslow1999", "The membrane model", CHOICE(ms_membrane_models, "none")},
  {"cell.type", "epi", "Where in the wall the cell is from, for models that tell", CHOICE(NULL, "epi endo mid")},
  {"cell.integrator", "sdirk3", "The method for the cell equations", CHOICE(ms_integrators, "")},
  {"cell.tolerance", "1e-5", "The relative error allowed in one of the integrator's steps", NUMBER("", TOLERANCE)},
  {"cell.step", NULL, "The longest step of rush-larsen and grl2. If absent it is time.ep_dt; if both are, a trial beat chooses", NUMBER("ms", POSITIVE)},
  {"cell.prepace_beats", "0", "Beats of one cell at slack length that give the initial state", INTEGER(NOT_NEGATIVE)},
  {"cell.prepace_cycle", "1000", "The period of pre-pacing", NUMBER("ms", POSITIVE)},
  {"cell.prepace_amplitude", "30", "The pre-pacing pulse's current", NUMBER("A/F", ANY)},
  {"cell.prepace_duration", "2", "The pre-pacing pulse's length", NUMBER("ms", POSITIVE)},
  {"cell.parameter.PARAMETER", NULL, "A membrane model's parameter, in the unit that 'myosplit help MODEL' gives", NUMBER("", ANY)},
  {"initial.PARAMETER", NULL, "A formula in x, y and z for a state at t = 0, after any pre-pacing; v is the voltage in mV", OF_TYPE(TEXT)},

  {"tissue.model", "bidomain", "The equations of conduction", CHOICE(ms_tissue_models, "")},
  {"tissue.mass", "consistent", "On a coarse mesh a consistent mass speeds the wave and a lumped one slows it; blended is their mean", CHOICE(NULL, "consistent lumped blended")},
  {"tissue.stepping", "implicit", "How diffusion is advanced; explicit needs a monodomain with lumped mass", CHOICE(NULL, "implicit explicit")},
  {"tissue.intracellular", "0.3, 0.1, 0.031525", "Conductivities along the fibre, the sheet and the normal", NUMBERS(3, "S/m", POSITIVE)},
  {"tissue.extracellular", "0.2, 0.165, 0.13514", "Conductivities along the fibre, the sheet and the normal", NUMBERS(3, "S/m", POSITIVE)},
  {"tissue.conductivity", NULL, "A monodomain's own, in place of those two in series", NUMBERS(3, "S/m", POSITIVE)},
  {"tissue.surface_to_volume", "200", "Membrane area per volume, chi", NUMBER("1/mm", POSITIVE)},
  {"tissue.capacitance", "1", "Membrane capacitance per area", NUMBER("uF/cm^2", POSITIVE)},
  {"tissue.tolerance", "1e-3", "A solve ends when an iteration changes the potentials by less, as a root mean square", NUMBER("mV", POSITIVE)},
  {"tissue.source", NULL, "A formula in x, y, z and t that adds to dv/dt, in mV/ms", OF_TYPE(TEXT)},
  {"tissue.extracellular_source", NULL, "The same for current into the extracellular space, over chi Cm", OF_TYPE(TEXT)},

  {"bath.thickness", NULL, "Surrounds a cable, a sheet or a slab with a bath: one thickness, or one for each axis", NUMBERS(-3, "mm", NOT_NEGATIVE)},
  {"bath.regions", NULL, "Tags or names of mesh.file's elements that are bath; a region named bath if absent", OF_TYPE(TEXT)},
  {"bath.conductivity", "1", "The same in every direction", NUMBER("S/m", POSITIVE)},

  {"electrode.NAME.type", "current", "Drives a current into the extracellular space, or holds it at 0 mV", CHOICE(NULL, "current ground")},
  {"electrode.NAME.current", NULL, "The whole current, spread evenly; positive is an anode. A cable or a sheet is 1 mm thick", NUMBER("uA", ANY)},
  PULSE("electrode"),
  REGION("electrode"),

  PULSE("stimulus"),
  {"stimulus.NAME.amplitude", NULL, "The current; positive depolarises", NUMBER("A/F", ANY)},
  REGION("stimulus"),
  {"stimulus.NAME.height", NULL, "Acts in a sphere on that surface instead, from 0 at its apex to 1 at its top", NUMBER("", FRACTION)},
  {"stimulus.NAME.angle", "0", "The side of the surface for that sphere: 0 is the right ventricle's, 180 the left's", NUMBER("deg", ANY)},
  {"stimulus.NAME.border", "sharp", "averaged gives a node near a box's or a sphere's border its share, so the size does not depend on the mesh", CHOICE(NULL, "sharp averaged")},

  {"tension.model", "none", "The model of active tension", CHOICE(ms_tension_models, "none")},
  {"tension.update", "grl", "How the fast states follow the stretch inside Newton's method", CHOICE(ms_tension_updates, "")},
  {"tension.t_ref", "125", "The tension at full activation, Tref", NUMBER("kPa", NOT_NEGATIVE)},
  {"tension.prescribed", NULL, "A tension that is the same everywhere, in place of a model's", NUMBER("kPa", NOT_NEGATIVE)},
  {"tension.course", NULL, "A formula in t that multiplies the prescribed tension", OF_TYPE(TEXT)},
  {"tension.measure", "cauchy", "The kind of stress that the tension is", CHOICE(ms_stress_measures, "")},
  {"tension.gamma_s", "0", "The share of the tension that acts along the sheet", NUMBER("", FRACTION)},
  {"tension.gamma_n", "0", "The share of the tension that acts along the normal", NUMBER("", FRACTION)},
  {"tension.slack_length", NULL, "The sarcomere's length at a stretch of 1, such as 1.9 um; the model's own if absent", NUMBER("mm", POSITIVE)},
  {"tension.parameter.PARAMETER", NULL, "A tension model's parameter, in the unit that 'myosplit help MODEL' gives", NUMBER("", ANY)},

  {"mechanics.law", "none", "The passive material; none holds everything at its slack length", CHOICE(ms_laws, "none")},
  {"mechanics.element", "auto", "The finite element; auto is linear, stabilised if incompressible, and taylor-hood on a quadratic mesh", CHOICE(ms_formulations, "auto")},
  {"mechanics.local_bulk", NULL, "With a pressure: the part of the bulk modulus that acts at each point; ten shear moduli if absent", NUMBER("kPa", NOT_NEGATIVE)},
  {"mechanics.rates", "bdf2", "The backward differences behind inertia, viscosity and dashpots", CHOICE(NULL, "bdf1 bdf2")},
  {"mechanics.body_force_x", NULL, "A formula in x, y, z and t for the force per unloaded volume, in kPa/mm", OF_TYPE(TEXT)},
  {"mechanics.body_force_y", NULL, "A formula in x, y, z and t for the force per unloaded volume, in kPa/mm", OF_TYPE(TEXT)},
  {"mechanics.body_force_z", NULL, "A formula in x, y, z and t for the force per unloaded volume, in kPa/mm", OF_TYPE(TEXT)},
  {"mechanics.linearisation", "first", "Newton's tangent", CHOICE(ms_linearisations, "")},
  {"mechanics.derivatives", "analytic", "numerical takes the tangent's derivatives by central differences, as the paper does", CHOICE(NULL, "analytic numerical")},
  {"mechanics.linear_solves", "inexact", "exact makes Newton's counts those of a direct solver, at some cost", CHOICE(NULL, "inexact exact")},
  {"mechanics.tolerance", "1e-6", "The reduction asked of the residual, from the predicted solution's", NUMBER("", TOLERANCE)},
  {"mechanics.absolute_tolerance", "1e-10", "A residual stress that is always small enough", NUMBER("kPa", POSITIVE)},
  {"mechanics.max_iterations", "20", "Newton iterations before a step is halved", INTEGER(POSITIVE)},
  {"mechanics.reuse_factors", "true", "Keeps an old LU as the preconditioner while that is cheaper than a new one", OF_TYPE(BOOLEAN)},

  {"boundary.NAME.surface", NULL, "lv, rv, epi, base, or the mesh's tags or names; NAME itself if absent", OF_TYPE(TEXT)},
  {"boundary.NAME.type", "free", "A sliding surface does not move along its mean normal", CHOICE(NULL, "free fixed sliding")},
  {"boundary.NAME.pressure", "0", "A pressure that follows the surface", NUMBER("kPa", ANY)},
  {"boundary.NAME.traction", "0, 0, 0", "A force per unloaded area, in a fixed direction", NUMBERS(3, "kPa", ANY)},
  {"boundary.NAME.displacement", "0, 0, 0", "Where a fixed surface is moved to; a sliding one takes the normal part", NUMBERS(3, "mm", ANY)},
  {"boundary.NAME.ramp", "0", "The time over which the pressure, the traction and the displacement rise from zero", NUMBER("ms", NOT_NEGATIVE)},
  {"boundary.NAME.course", NULL, "A formula in t that multiplies them, in place of the ramp", OF_TYPE(TEXT)},
  {"boundary.NAME.spring", "0", "Stress per displacement", NUMBER("kPa/mm", NOT_NEGATIVE)},
  {"boundary.NAME.dashpot", "0", "Stress per velocity", NUMBER("kPa*ms/mm", NOT_NEGATIVE)},
  {"boundary.NAME.directions", "all", "Where springs and dashpots act; normal is the unloaded surface's", CHOICE(NULL, "all normal")},

  {"circulation.model", "none", "ramp raises the cavities to their filling pressures over the run; windkessel adds valves", CHOICE(NULL, "none ramp windkessel")},
  {"circulation.preload_steps", "10", "Load steps that fill the ventricles before t = 0", INTEGER(POSITIVE)},
  VENTRICLE("lv", "1.3", "10.5", "10", "140", "0.7"),
  VENTRICLE("rv", "0.6", "1.8", "30", "15", "1.1"),

  {"probe.NAME.position", NULL, "A point of the unloaded tissue to follow", NUMBERS(3, "mm", ANY)},
  {"output.interval", "0", "The spacing of trace rows; 0 gives one for each step", NUMBER("ms", NOT_NEGATIVE)},
  {"output.field_interval", "20", "The spacing of VTU files; 0 writes only the first and the last", NUMBER("ms", NOT_NEGATIVE)},
  {"output.activation_threshold", "-20", "A node activates when it first rises through this", NUMBER("mV", ANY)},
  {"output.repolarisation_threshold", "-70", "A node repolarises when it then falls through this", NUMBER("mV", ANY)},

  {"define.PARAMETER", NULL, "A formula in x, y, z (mm) and t (ms) that others may use by this name", OF_TYPE(TEXT)},
  {"rate.PARAMETER", NULL, "The rate, per ms, of a function of t that starts at zero and that formulas may use by this name", OF_TYPE(TEXT)},
  {"exact.v", NULL, "A formula for the exact voltage, against which the error at time.end is measured", OF_TYPE(TEXT)},
  {"exact.ue", NULL, "The same for the extracellular potential, in the bath too", OF_TYPE(TEXT)},
  {"exact.displacement_x", NULL, "The same for the displacement along x", OF_TYPE(TEXT)},
  {"exact.displacement_y", NULL, "The same for the displacement along y", OF_TYPE(TEXT)},
  {"exact.displacement_z", NULL, "The same for the displacement along z", OF_TYPE(TEXT)},

  {"material.bulk_modulus", "100", "Resistance to a change of volume; Ccompr in Sundnes et al. 2014", NUMBER("kPa", POSITIVE)},
  {"material.volumetric", "auto", "The energy that it multiplies; auto is the law's usual one", CHOICE(ms_volumetrics, "auto")},
  {"material.incompressible", "false", "Holds the volume by a pressure, in place of the bulk modulus", OF_TYPE(BOOLEAN)},
  {"material.isochoric", "false", "Gives the law only the part of the deformation that keeps the volume", OF_TYPE(BOOLEAN)},
  {"material.density", "0", "Gives the tissue inertia", NUMBER("kg/m^3", NOT_NEGATIVE)},
  {"material.viscosity", "0", "Adds this times dE/dt to the second Piola-Kirchhoff stress", NUMBER("kPa*ms", NOT_NEGATIVE)},
};
/* clang-format on */

/* The laws' own parameters follow the table. Laws that share theirs are listed together. */
bool ms_key_at(int index, ms_key *key)
{
  if (index < MS_COUNT(keys)) {
    *key = keys[index];
    return true;
  }
  index -= MS_COUNT(keys);
  for (int i = 0; ms_laws(i); i++) {
    const ms_law *law = (const ms_law *)ms_laws(i);
    if (i > 0 && law->parameters == ((const ms_law *)ms_laws(i - 1))->parameters)
      continue;
    if (index < law->parameter_count) {
      const ms_parameter *parameter = &law->parameters[index];
      *key = (ms_key){parameter->name, parameter->fallback, parameter->summary,
                      NUMBER(parameter->unit, POSITIVE)};
      key->range = parameter->may_be_zero ? MS_RANGE_NOT_NEGATIVE : MS_RANGE_POSITIVE;
      return true;
    }
    index -= law->parameter_count;
  }
  return false;
}
