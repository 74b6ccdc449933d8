#include "linalg/petsc/preconditioners.h"

#include "linalg/tangent/tangent.h"

static const char augustin[] = "Augustin et al. 2016, J Comput Phys 305:622",
                  arens[] = "Arens et al. 2018, Front Physiol 9:1431",
                  colli_franzone[] =
                      "Colli Franzone, Pavarino and Scacchi 2018, Front Physiol 9:268";
const char ms_mumps_paper[] =
    "Amestoy, Duff, L'Excellent and Koster 2001, SIAM J Matrix Anal Appl 23:15";
const char ms_boomeramg_paper[] = "Henson and Yang 2002, Appl Numer Math 41:155";

/* hypre's defaults suit two dimensions. */
static const char boomeramg[] = "-pc_type hypre -pc_hypre_boomeramg_coarsen_type HMIS "
                                "-pc_hypre_boomeramg_interp_type ext+i -pc_hypre_boomeramg_P_max 4 "
                                "-pc_hypre_boomeramg_strong_threshold 0.5";
static const char by_nodes[] =
    "-pc_hypre_boomeramg_nodal_coarsen 1 -pc_hypre_boomeramg_strong_threshold 0.25 "
    "-pc_hypre_boomeramg_vec_interp_variant 2 -pc_hypre_boomeramg_vec_interp_qmax 4";
const char ms_gamg_options[] =
    "-pc_type gamg -pc_gamg_reuse_interpolation false -pc_gamg_coarse_eq_limit 600";
static const char cholesky[] = "-pc_type cholesky -pc_factor_mat_solver_type mumps";

const ms_preconditioner ms_preconditioner_geometric = {
    {"geometric", "Our V-cycle on the nested meshes", "Sundnes et al. 2014, section 3.1"},
    .is_native = true};
const ms_preconditioner ms_symmetric_factors = {{"direct", "The factors of MUMPS", ms_mumps_paper},
                                                .options = {{"", cholesky}}};
const ms_preconditioner ms_coarse_factors = {
    .options = {{"", "-pc_type redundant"},
                {"redundant_", "-pc_type cholesky -pc_factor_mat_solver_type cholmod"}}};
const ms_preconditioner ms_coarse_boomeramg = {.options = {{"", boomeramg}}};

static const ms_preconditioner conduction_gamg = {{"gamg", "PETSc's smoothed aggregation", arens},
                                                  .options = {{"", ms_gamg_options}},
                                                  .copies = 2.5};
static const ms_preconditioner conduction_boomeramg = {
    {"boomeramg", "hypre's classical algebraic multigrid", ms_boomeramg_paper},
    .options = {{"", boomeramg}},
    .copies = 2.5};
static const ms_preconditioner fieldsplit = {
    {"fieldsplit",
     "A bidomain's potentials in turn: incomplete factors for v, and BoomerAMG for ue with its "
     "constant null space",
     arens},
    .options = {{"", "-pc_fieldsplit_type symmetric_multiplicative"},
                {"fieldsplit_v_", "-pc_type bjacobi -sub_pc_type icc"},
                {"fieldsplit_ue_", boomeramg},
                {"fieldsplit_ue_", "-pc_hypre_boomeramg_relax_type_coarse symmetric-SOR/Jacobi"}},
    .form = MS_PETSC_FIELDS,
    .copies = 3.5};
static const ms_preconditioner schwarz = {
    {"schwarz",
     "Multilevel additive Schwarz on the nested meshes, with a subdomain for each rank and one "
     "element of overlap",
     colli_franzone},
    .options =
        {{"", "-pc_mg_type additive -pc_mg_galerkin"},
         {"mg_levels_",
          "-ksp_type richardson -ksp_max_it 1 -pc_type asm -pc_asm_type basic -sub_pc_type icc"},
         {"mg_coarse_", cholesky}},
    .form = MS_PETSC_LEVELS,
    .copies = 4.5};

const ms_scheme *ms_conduction_preconditioners(int index)
{
  static const ms_preconditioner *const all[] = {
      &ms_preconditioner_geometric, &conduction_gamg, &conduction_boomeramg, &fieldsplit, &schwarz,
      &ms_symmetric_factors};
  return index < MS_COUNT(all) ? &all[index]->scheme : NULL;
}

static const ms_tangent_preconditioner tangent_gamg = {
    {{"gamg", "PETSc's smoothed aggregation, with the rigid-body modes", augustin},
     .options = {{"", ms_gamg_options}},
     .copies = 3},
    MS_TANGENT_CYCLE};
static const ms_tangent_preconditioner tangent_boomeramg = {
    {{"boomeramg", "hypre's algebraic multigrid by nodes, with the rigid-body modes",
      ms_boomeramg_paper},
     .options = {{"", by_nodes}, {"", boomeramg}},
     .copies = 11},
    MS_TANGENT_CYCLE};
static const ms_tangent_preconditioner tangent_bddc = {
    {{"bddc",
      "Balancing domain decomposition, with constraints on the vertices, edges and faces between "
      "ranks",
      colli_franzone},
     .options = {{"pc_bddc_", "-use_faces -detect_disconnected -corner_selection"},
                 {"pc_bddc_dirichlet_", cholesky},
                 {"pc_bddc_neumann_", cholesky},
                 {"pc_bddc_coarse_", cholesky}},
     .form = MS_PETSC_SUBDOMAINS},
    MS_TANGENT_CYCLE};

const ms_scheme *ms_mechanics_preconditioners(int index)
{
  static const ms_tangent_preconditioner *const all[] = {
      &ms_tangent_direct, &ms_tangent_umfpack, &ms_tangent_cholmod, &ms_tangent_multigrid,
      &tangent_gamg,      &tangent_boomeramg,  &tangent_bddc};
  return index < MS_COUNT(all) ? &all[index]->base.scheme : NULL;
}
