/* The keys of conduction. */
#include "bidomain/conduction.h"
#include "case/table/rows.h"

/* clang-format off */
const ms_key ms_tissue_keys[] = {
  {"tissue.model", "bidomain", "The equations of conduction", CHOICE(ms_tissue_models, "")},
  {"tissue.potentials", "coupled", "A bidomain's two are solved for together, or v with the last ue and then ue, which is of the first order", CHOICE(NULL, "coupled decoupled"), NUMERICAL},
  {"tissue.deformation", "none", "How the conductivities follow the deformation; with none they stay as in the undeformed tissue", CHOICE(ms_conductivity_forms, "none")},
  {"tissue.theta", "0.5", "For sachse: 0 follows the deformation fully, and 1 not at all", NUMBER("", FRACTION)},
  {"tissue.convection", "false", "Adds the upwinded convective term of Colli Franzone et al. 2018, with which the potential stays in space as the tissue moves", OF_TYPE(BOOLEAN)},
  {"tissue.element", "linear", "The potentials' element; quadratic has the same nodes, and needs a mesh.refine of 1 or more", CHOICE(NULL, "linear quadratic")},
  {"tissue.mass", "consistent", "On a coarse mesh a consistent mass speeds the wave and a lumped one slows it; blended is their mean", CHOICE(NULL, "consistent lumped blended")},
  {"tissue.stepping", "implicit", "How diffusion is advanced; explicit needs a monodomain with lumped mass", CHOICE(NULL, "implicit explicit crank-nicolson"), NUMERICAL},
  {"tissue.solver", "auto", "modes solves a uniform box exactly, and auto does so where it can; spectral also drops the elements' error in the diffusion, and needs no tissue.mass", CHOICE(NULL, "auto iterative modes spectral")},
  {"tissue.preconditioner", "auto", "Of conjugate gradients; auto is geometric, or Jacobi where that is cheaper. The others are PETSc's", CHOICE(ms_conduction_preconditioners, "auto"), RESUMABLE},
  {"tissue.petsc_options", NULL, "PETSc's options for that preconditioner, or for the coarsest level of geometric, as in -pc_gamg_threshold 0.02", OF_TYPE(TEXT), RESUMABLE},
  {"tissue.largest_direct", "3000", "Multigrid factors a coarsest mesh of up to this many nodes, and goes on with algebraic levels below a larger one; 0 factors any", INTEGER(NOT_NEGATIVE), RESUMABLE},
  {"tissue.intracellular", "0.3, 0.1, 0.031525", "Conductivities along the fibre, the sheet and the normal", NUMBERS(3, "S/m", NOT_NEGATIVE), BY_REGION},
  {"tissue.extracellular", "0.2, 0.165, 0.13514", "Conductivities along the fibre, the sheet and the normal", NUMBERS(3, "S/m", POSITIVE), BY_REGION},
  {"tissue.conductivity", NULL, "A monodomain's own, in place of those two in series", NUMBERS(3, "S/m", NOT_NEGATIVE), BY_REGION},
  {"tissue.velocities", NULL, "Tunes the conductivities, so that a plane wave has these along the fibre, the sheet and the normal", NUMBERS(3, "m/s", POSITIVE), BY_REGION},
  {"tissue.tuned", "intracellular", "Which of the two spaces' conductivities that changes; both keep their ratio", CHOICE(NULL, "intracellular both")},
  {"tissue.tuning_cell", NULL, "own, as if absent, tunes on the case's cells; control leaves out every cell.parameter, so that a drug can change the speed", CHOICE(NULL, "own control")},
  {"tissue.tuning_spacing", NULL, "The size of element to tune for; that of the finest mesh if absent", NUMBER("mm", POSITIVE)},
  {"tissue.surface_to_volume", "200", "Membrane area per volume, chi", NUMBER("1/mm", POSITIVE)},
  {"tissue.capacitance", "1", "Membrane capacitance per area", NUMBER("uF/cm^2", POSITIVE)},
  {"tissue.tolerance", "1e-3", "A solve ends when an iteration changes the potentials by less, as a root mean square", NUMBER("mV", POSITIVE), NUMERICAL},
  {"tissue.source", NULL, "A formula in x, y, z and t that adds to dv/dt, in mV/ms", OF_TYPE(TEXT)},
  {"tissue.extracellular_source", NULL, "The same for current into the extracellular space, over chi Cm", OF_TYPE(TEXT)},

  {"bath.thickness", NULL, "Surrounds a cable, a sheet or a slab with a bath: one thickness, or one for each axis", NUMBERS(-3, "mm", NOT_NEGATIVE)},
  {"bath.regions", NULL, "Tags or names of mesh.file's elements that are bath; a region named bath if absent", OF_TYPE(TEXT)},
  {"bath.conductivity", "1", "The same in every direction; also that of the body round a pseudo-ECG", NUMBER("S/m", POSITIVE)},

  {"electrode.NAME.type", "current", "Drives a current into the extracellular space, or holds it at 0 mV", CHOICE(NULL, "current ground")},
  {"electrode.NAME.current", NULL, "The whole current, spread evenly; positive is an anode. A cable or a sheet is 1 mm thick", NUMBER("uA", ANY)},
  PULSE("electrode"),
  REGION("electrode"),
  {"ecg.NAME.position", NULL, "Where an electrode records a pseudo-ECG", NUMBERS(3, "mm", ANY)},
  {"ecg.NAME.reference", NULL, "Other electrodes, whose mean is subtracted", OF_TYPE(TEXT)},
  {0}};
/* clang-format on */
