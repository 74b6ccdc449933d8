AC_PREREQ([2.69])
AC_INIT([myosplit], [0.1.0])
AC_CONFIG_SRCDIR([include/myosplit/myosplit.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIR([build-aux])
AM_INIT_AUTOMAKE([foreign subdir-objects -Wall -Wno-portability -Wno-override])
AM_SILENT_RULES([yes])
AC_REQUIRE_AUX_FILE([tap-driver.sh])
AC_CANONICAL_HOST

AC_PROG_CC
AM_PROG_AR
LT_INIT([disable-static])
AC_OPENMP
AS_IF([test -z "$OPENMP_CFLAGS"], [AC_MSG_ERROR([the compiler needs OpenMP])])

# MS_NEED(header, library, function, Debian package): links a probe, or says what to install.
AC_DEFUN([MS_NEED], [
  AC_CHECK_HEADER([$1], [], [AC_MSG_ERROR([$1 is missing; on Debian, install $4])], [#include <stdio.h>])
  AC_SEARCH_LIBS([$3], [$2], [], [AC_MSG_ERROR([cannot link $3; on Debian, install $4])])])

AC_ARG_VAR([SUITESPARSE_CPPFLAGS], [where SuiteSparse's headers are @<:@-isystem /usr/include/suitesparse@:>@])
CPPFLAGS="$CPPFLAGS ${SUITESPARSE_CPPFLAGS--isystem /usr/include/suitesparse}"

AC_ARG_VAR([XML_CPPFLAGS], [where libxml2's headers are @<:@-isystem /usr/include/libxml2@:>@])
AC_ARG_VAR([HDF5_CPPFLAGS], [where HDF5's headers are @<:@-isystem /usr/include/hdf5/serial@:>@])
CPPFLAGS="$CPPFLAGS ${XML_CPPFLAGS--isystem /usr/include/libxml2}"
CPPFLAGS="$CPPFLAGS ${HDF5_CPPFLAGS--isystem /usr/include/hdf5/serial}"

MS_NEED([math.h], [m], [exp], [libc6-dev])
MS_NEED([zlib.h], [z], [gzopen], [zlib1g-dev])
MS_NEED([ini.h], [inih], [ini_parse_stream], [libinih-dev])
MS_NEED([jansson.h], [jansson], [jansson_version_str], [libjansson-dev])
MS_NEED([lz4.h], [lz4], [LZ4_decompress_safe], [liblz4-dev])
MS_NEED([lzma.h], [lzma], [lzma_stream_buffer_decode], [liblzma-dev])
MS_NEED([libxml/parser.h], [xml2], [xmlCtxtReadMemory], [libxml2-dev])
MS_NEED([dlfcn.h], [dl], [dlopen], [libc6-dev])
AC_SEARCH_LIBS([cblas_dgemm], [openblas gslcblas])
MS_NEED([gsl/gsl_eigen.h], [gsl], [gsl_eigen_symmv], [libgsl-dev])
MS_NEED([SuiteSparse_config.h], [suitesparseconfig], [SuiteSparse_version], [libsuitesparse-dev])
MS_NEED([cholmod.h], [cholmod], [cholmod_l_solve2], [libsuitesparse-dev])
MS_NEED([umfpack.h], [umfpack], [umfpack_dl_wsolve], [libsuitesparse-dev])
MS_NEED([cvode/cvode.h], [sundials_cvode], [CVodeCreate], [libsundials-dev])
MS_NEED([arkode/arkode_arkstep.h], [sundials_arkode], [ARKStepCreate], [libsundials-dev])
AC_CHECK_DECL([ARKStepSetErrFile], [], [AC_MSG_ERROR([SUNDIALS 6 is needed])],
  [#include <arkode/arkode_arkstep.h>])

have_hdf5=no
AC_CHECK_HEADER([hdf5.h], [AC_SEARCH_LIBS([H5Dread], [hdf5_serial hdf5], [
  have_hdf5=yes
  AC_DEFINE([MS_HAVE_HDF5], [1], [Read XDMF data from HDF5 files.])])])

AC_ARG_WITH([hypre], [AS_HELP_STRING([--without-hypre], [do without algebraic multigrid])])
AC_ARG_WITH([petsc], [AS_HELP_STRING([--without-petsc], [do without PETSc, and run on one machine])])
AC_ARG_VAR([MPI_CPPFLAGS], [where MPI's headers are @<:@Debian's place@:>@])
AC_ARG_VAR([HYPRE_CPPFLAGS], [where hypre's headers are @<:@-isystem /usr/include/hypre@:>@])
AC_ARG_VAR([PETSC_CPPFLAGS], [where PETSc's headers are @<:@-isystem /usr/include/petsc@:>@])
have_mpi=no have_hypre=no have_petsc=no
AS_IF([test "$with_hypre" != no || test "$with_petsc" != no], [
  CPPFLAGS="$CPPFLAGS ${MPI_CPPFLAGS--isystem /usr/include/$($CC -print-multiarch)/mpi}"
  AC_CHECK_HEADER([mpi.h], [AC_SEARCH_LIBS([MPI_Init_thread], [mpi], [
    have_mpi=yes
    AC_DEFINE([MS_HAVE_MPI], [1], [hypre and PETSc stand on MPI.])])])])
AS_IF([test "$with_hypre" != no && test $have_mpi = yes], [
  CPPFLAGS="$CPPFLAGS ${HYPRE_CPPFLAGS--isystem /usr/include/hypre}"
  AC_CHECK_HEADER([_hypre_parcsr_ls.h], [AC_SEARCH_LIBS([HYPRE_BoomerAMGSetup], [HYPRE], [
    have_hypre=yes
    AC_DEFINE([MS_HAVE_HYPRE], [1], [Coarsen algebraically with hypre.])])])])
AS_IF([test "$with_petsc" != no && test $have_mpi = yes], [
  CPPFLAGS="$CPPFLAGS ${PETSC_CPPFLAGS--isystem /usr/include/petsc}"
  AC_CHECK_HEADER([petscksp.h], [AC_CHECK_HEADER([metis.h], [
    AC_SEARCH_LIBS([METIS_PartMeshDual], [metis], [
      AC_SEARCH_LIBS([PCGetFailedReasonRank], [petsc_real petsc], [
        have_petsc=yes
        AC_DEFINE([MS_HAVE_PETSC], [1], [Run on many ranks, with PETSc and METIS.])])])])])])
AM_CONDITIONAL([HAVE_PETSC], [test $have_petsc = yes])
AS_IF([test "$with_petsc" = yes && test $have_petsc = no],
  [AC_MSG_ERROR([PETSc, METIS or MPI is missing; on Debian, install libpetsc-real-dev and libmetis-dev])])

AC_CHECK_LIB([cmocka], [_cmocka_run_group_tests], [have_cmocka=yes], [have_cmocka=no])
AM_CONDITIONAL([HAVE_CMOCKA], [test $have_cmocka = yes])
AC_ARG_VAR([PYTHON], [a Python with numpy, for the tests])
AC_PATH_PROG([PYTHON], [python3], [python3], [/usr/bin$PATH_SEPARATOR$PATH])

# The vector kernels call glibc's libmvec. Elsewhere the portable ones serve.
kernels=portable
AS_IF([test "$host_cpu" = x86_64], [AC_SEARCH_LIBS([_ZGVeN8v_exp], [mvec], [
  kernels="portable, AVX2, AVX-512"
  AC_DEFINE([MS_HAVE_X86_KERNELS], [1], [Build the AVX2 and AVX-512 kernels.])])])
AM_CONDITIONAL([X86_KERNELS], [test "$kernels" != portable])

AC_CONFIG_FILES([Makefile packaging/myosplit.pc])
AC_OUTPUT
AC_MSG_NOTICE([
  myosplit $VERSION
  compiler    $CC $CFLAGS
  kernels     $kernels
  libraries   $LIBS
  HDF5        $have_hdf5
  hypre       $have_hypre
  PETSc       $have_petsc
  unit tests  $have_cmocka (cmocka)])
