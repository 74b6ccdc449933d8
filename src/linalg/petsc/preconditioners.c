#include "linalg/petsc/preconditioners.h"

#include "base/error.h"

static const char augustin[] = "Augustin et al. 2016, J Comput Phys 305:622",
                  arens[] = "Arens et al. 2018, Front Physiol 9:1431",
                  colli_franzone[] =
                      "Colli Franzone, Pavarino and Scacchi 2018, Front Physiol 9:268",
                  amestoy[] =
                      "Amestoy, Duff, L'Excellent and Koster 2001, SIAM J Matrix Anal Appl 23:15",
                  henson[] = "Henson and Yang 2002, Appl Numer Math 41:155";

/* hypre's defaults suit two dimensions. */
#define BOOMERAMG(prefix)                                                                          \
  " -" prefix "pc_type hypre -" prefix "pc_hypre_boomeramg_coarsen_type HMIS -" prefix             \
  "pc_hypre_boomeramg_interp_type ext+i -" prefix "pc_hypre_boomeramg_P_max 4 -" prefix            \
  "pc_hypre_boomeramg_strong_threshold 0.5"
#define GAMG "-pc_type gamg -pc_gamg_reuse_interpolation false -pc_gamg_coarse_eq_limit 600"

const ms_preconditioner ms_preconditioner_geometric = {
    {"geometric", "Our V-cycle on the nested meshes", "Sundnes et al. 2014, section 3.1"},
    .is_native = true};
const ms_preconditioner ms_symmetric_factors = {
    {"direct", "The factors of MUMPS", amestoy},
    .is_exact = true,
    .options = "-pc_type cholesky -pc_factor_mat_solver_type mumps"};
const ms_preconditioner ms_coarse_factors = {.is_exact = true,
                                             .options =
                                                 "-pc_type redundant -redundant_pc_type cholesky "
                                                 "-redundant_pc_factor_mat_solver_type cholmod"};
const ms_preconditioner ms_coarse_boomeramg = {.options = BOOMERAMG(""), .copies = 4};

const ms_scheme *ms_conduction_preconditioners(int index)
{
  static const ms_preconditioner others[] = {
      {{"gamg", "PETSc's smoothed aggregation", arens}, .options = GAMG, .copies = 3},
      {{"boomeramg", "hypre's classical algebraic multigrid", henson},
       .options = BOOMERAMG(""),
       .copies = 4},
      {{"fieldsplit",
        "A bidomain's potentials in turn: incomplete factors for v, and BoomerAMG for ue with its "
        "constant null space",
        arens},
       .options = "-pc_fieldsplit_type symmetric_multiplicative -fieldsplit_v_pc_type bjacobi "
                  "-fieldsplit_v_sub_pc_type icc" BOOMERAMG(
                      "fieldsplit_ue_") " -fieldsplit_ue_pc_hypre_boomeramg_relax_type_coarse "
                                        "symmetric-SOR/Jacobi",
       .form = MS_PETSC_FIELDS,
       .copies = 3.5},
      {{"schwarz",
        "Multilevel additive Schwarz on the nested meshes, with a subdomain for each rank and one "
        "element of overlap",
        colli_franzone},
       .options = "-pc_mg_type additive -pc_mg_galerkin -mg_levels_ksp_type richardson "
                  "-mg_levels_ksp_max_it 1 "
                  "-mg_levels_pc_type asm -mg_levels_pc_asm_type basic -mg_levels_sub_pc_type "
                  "icc -mg_coarse_pc_type cholesky -mg_coarse_pc_factor_mat_solver_type mumps",
       .form = MS_PETSC_LEVELS,
       .copies = 3.5}};
  return index == 0                      ? &ms_preconditioner_geometric.scheme
         : index <= MS_COUNT(others)     ? &others[index - 1].scheme
         : index == MS_COUNT(others) + 1 ? &ms_symmetric_factors.scheme
                                         : NULL;
}

const ms_scheme *ms_mechanics_preconditioners(int index)
{
  static const ms_preconditioner all[] = {
      {{"direct", "Factors: our own, or on PETSc those of MUMPS. They bear any bulk modulus",
        amestoy},
       .is_native = true,
       .is_exact = true,
       .options = "-pc_type lu -pc_factor_mat_solver_type mumps -mat_mumps_icntl_14 100"},
      {{"multigrid",
        "Our V-cycle on hypre's levels, or on PETSc gamg. Its cost grows in step with the mesh, "
        "but it needs a positive stiffness",
        henson},
       .is_native = true,
       .options = GAMG,
       .copies = 3},
      {{"gamg", "PETSc's smoothed aggregation, with the rigid-body modes", augustin},
       .options = GAMG,
       .copies = 3},
      {{"boomeramg", "hypre's algebraic multigrid by nodes, with the rigid-body modes", henson},
       .options = BOOMERAMG(
           "") " -pc_hypre_boomeramg_nodal_coarsen 6 -pc_hypre_boomeramg_vec_interp_variant 3",
       .copies = 6},
      {{"bddc",
        "Balancing domain decomposition, with constraints on the vertices, edges and faces between "
        "ranks",
        colli_franzone},
       .options =
           "-pc_bddc_use_faces -pc_bddc_detect_disconnected "
           "-pc_bddc_corner_selection "
           "-pc_bddc_dirichlet_pc_type cholesky -pc_bddc_dirichlet_pc_factor_mat_solver_type mumps "
           "-pc_bddc_neumann_pc_type cholesky -pc_bddc_neumann_pc_factor_mat_solver_type mumps "
           "-pc_bddc_coarse_pc_type cholesky -pc_bddc_coarse_pc_factor_mat_solver_type mumps",
       .form = MS_PETSC_SUBDOMAINS}};
  return index < MS_COUNT(all) ? &all[index].scheme : NULL;
}
