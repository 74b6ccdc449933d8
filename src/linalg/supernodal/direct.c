/* mechanics.preconditioner = direct: our own factors, with UMFPACK's as the last resort. */
#include "linalg/supernodal/supernodal.h"
#include "linalg/tangent/tangent.h"

const ms_factorisation ms_factorisation_supernodal_ldl = {
    ms_supernodal_create, ms_supernodal_factor_ldl, ms_supernodal_solve,
    .is_single_precision = true};
const ms_factorisation ms_factorisation_supernodal_ldu = {
    ms_supernodal_create, ms_supernodal_factor_ldu, ms_supernodal_solve,
    .is_single_precision = true};

const ms_tangent_preconditioner ms_tangent_direct = {
    {{"direct", "Factors: our own, or on PETSc those of MUMPS. They bear any bulk modulus",
      ms_mumps_paper},
     .options = {{"", "-pc_type lu -pc_factor_mat_solver_type mumps -mat_mumps_icntl_14 100"}},
     .is_native = true},
    .method = &ms_tangent_factors,
    .factorisations = {&ms_factorisation_supernodal_ldl, &ms_factorisation_supernodal_ldu,
                       &ms_factorisation_umfpack},
    .most_iterations = MS_GMRES_ITERATIONS,
    .failure = "met a singular tangent",
    .factor_memory = 1.0 / 3};
