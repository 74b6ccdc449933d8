/* The keys of the mechanics. */
#include "case/table/rows.h"
#include "linalg/petsc/preconditioners.h"
#include "mech/formulation.h"
#include "mech/material/material.h"

/* clang-format off */
const ms_key ms_mechanics_keys[] = {
  {"mechanics.law", "none", "The passive material; none holds everything at its slack length", CHOICE(ms_laws, "none"), BY_REGION},
  {"mechanics.element", "auto", "The finite element; auto is linear, stabilised if incompressible, and taylor-hood on a quadratic mesh", CHOICE(ms_formulations, "auto")},
  {"mechanics.local_bulk", NULL, "With a pressure: the part of the bulk modulus that acts at each point; ten shear moduli if absent", NUMBER("kPa", NOT_NEGATIVE)},
  {"mechanics.rates", "bdf2", "The backward differences behind inertia, viscosity and dashpots", CHOICE(NULL, "bdf1 bdf2"), NUMERICAL},
  {"mechanics.body_force_x", NULL, "A formula in x, y, z and t for the force per unloaded volume, in kPa/mm", OF_TYPE(TEXT)},
  {"mechanics.body_force_y", NULL, "A formula in x, y, z and t for the force per unloaded volume, in kPa/mm", OF_TYPE(TEXT)},
  {"mechanics.body_force_z", NULL, "A formula in x, y, z and t for the force per unloaded volume, in kPa/mm", OF_TYPE(TEXT)},
  {"mechanics.linearisation", "first", "Newton's tangent", CHOICE(ms_linearisations, ""), RESUMABLE, NUMERICAL},
  {"mechanics.derivatives", "analytic", "numerical takes the tangent's derivatives by central differences, as the paper does", CHOICE(NULL, "analytic numerical"), RESUMABLE, NUMERICAL},
  {"mechanics.preconditioner", "direct", "Of GMRES; gamg, boomeramg and bddc are PETSc's alone", CHOICE(ms_mechanics_preconditioners, ""), RESUMABLE},
  {"mechanics.petsc_options", NULL, "PETSc's options for that preconditioner, as in -pc_bddc_use_faces false", OF_TYPE(TEXT), RESUMABLE},
  {"mechanics.linear_solves", "inexact", "exact makes Newton's counts those of a direct solver, at some cost", CHOICE(NULL, "inexact exact"), RESUMABLE, NUMERICAL},
  {"mechanics.tolerance", "1e-6", "The reduction asked of the residual, from the predicted solution's", NUMBER("", TOLERANCE), NUMERICAL},
  {"mechanics.absolute_tolerance", "1e-10", "A residual stress that is always small enough", NUMBER("kPa", POSITIVE), NUMERICAL},
  {"mechanics.max_iterations", "20", "Newton iterations before a step is halved", INTEGER(POSITIVE), RESUMABLE, NUMERICAL},
  {"mechanics.reuse_factors", "true", "Keeps an old preconditioner while that is cheaper than a new one", OF_TYPE(BOOLEAN), RESUMABLE, NUMERICAL},

  {"boundary.NAME.surface", NULL, "lv, rv, epi, base, the mesh's tags or names, or files; NAME itself if absent", OF_TYPE(SURFACES)},
  {"boundary.NAME.type", "free", "A sliding surface does not move along its mean normal", CHOICE(NULL, "free fixed sliding")},
  {"boundary.NAME.pressure", "0", "A pressure that follows the surface", NUMBER("kPa", ANY)},
  {"boundary.NAME.traction", "0, 0, 0", "A force per unloaded area, in a fixed direction", NUMBERS(3, "kPa", ANY)},
  {"boundary.NAME.displacement", "0, 0, 0", "Where a fixed surface is moved to; a sliding one takes the normal part", NUMBERS(3, "mm", ANY)},
  {"boundary.NAME.ramp", "0", "The time over which the pressure, the traction and the displacement rise from zero", NUMBER("ms", NOT_NEGATIVE)},
  {"boundary.NAME.course", NULL, "A formula in t that multiplies them, in place of the ramp", OF_TYPE(TEXT)},
  {"boundary.NAME.spring", "0", "Stress per displacement", NUMBER("kPa/mm", NOT_NEGATIVE)},
  {"boundary.NAME.dashpot", "0", "Stress per velocity", NUMBER("kPa*ms/mm", NOT_NEGATIVE)},
  {"boundary.NAME.directions", "all", "Where springs and dashpots act; normal is the unloaded surface's", CHOICE(NULL, "all normal")},

  {"material.bulk_modulus", "100", "Resistance to a change of volume; Ccompr in Sundnes et al. 2014", NUMBER("kPa", POSITIVE), BY_REGION},
  {"material.volumetric", "auto", "The energy that it multiplies; auto is the law's usual one", CHOICE(ms_volumetrics, "auto"), BY_REGION},
  {"material.incompressible", "false", "Holds the volume by a pressure, in place of the bulk modulus", OF_TYPE(BOOLEAN)},
  {"material.isochoric", "false", "Gives the law only the part of the deformation that keeps the volume", OF_TYPE(BOOLEAN), BY_REGION},
  {"material.density", "0", "Gives the tissue inertia", NUMBER("kg/m^3", NOT_NEGATIVE)},
  {"material.viscosity", "0", "Adds this times dE/dt to the second Piola-Kirchhoff stress", NUMBER("kPa*ms", NOT_NEGATIVE), BY_REGION},
  {0}};
/* clang-format on */
