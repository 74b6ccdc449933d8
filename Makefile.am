ACLOCAL_AMFLAGS = -I build-aux
AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/include -I$(srcdir)/src
AM_CFLAGS = -std=c11 $(OPENMP_CFLAGS) -fno-math-errno -ffp-contract=fast -fno-semantic-interposition \
  $(WARNINGS)

pkginclude_HEADERS = include/myosplit/myosplit.h
lib_LTLIBRARIES = libmyosplit.la
bin_PROGRAMS = myosplit
noinst_PROGRAMS = modelc
noinst_LTLIBRARIES = libcompiler.la libengine.la $(kernel_libraries)

# The model compiler and what it stands on. It is built first, since it writes the models' source.
libcompiler_la_SOURCES = \
  src/base/embedded.h src/base/error.c src/base/error.h src/base/function.h src/base/lanes.h \
  src/base/machine.c src/base/machine.h src/base/notice.c src/base/notice.h \
  src/base/plain_locale.h src/base/pool.c src/base/pool.h src/base/scheme.c src/base/scheme.h \
  src/base/state.c src/base/state.h src/base/tensor.h src/base/text.c src/base/text.h \
  src/base/units.c src/base/units.h src/base/vector.c src/base/vector.h src/base/version.c \
  src/base/zones.h \
  src/base/io/base64.c src/base/io/base64.h src/base/io/columns.c src/base/io/columns.h \
  src/base/io/file.c src/base/io/file.h src/base/io/xml.c src/base/io/xml.h \
  src/base/parallel/halo.c src/base/parallel/halo.h src/base/parallel/loan.c \
  src/base/parallel/loan.h src/base/parallel/mpi.c src/base/parallel/mpi.h \
  src/base/parallel/ranks.c src/base/parallel/ranks.h src/base/parallel/relief.c \
  src/base/parallel/relief.h \
  src/model/compiled.h src/model/compose.c src/model/derive.c src/model/derive.h \
  src/model/functions.c src/model/functions.h src/model/graph.c src/model/graph.h src/model/link.c \
  src/model/observe.c src/model/observe.h src/model/part.h src/model/singular.c \
  src/model/singular.h src/model/source.c src/model/source.h src/model/substitute.c \
  src/model/system.h src/model/translate.c \
  src/model/cellml/cellml.h src/model/cellml/flatten.c src/model/cellml/imports.c \
  src/model/cellml/mathml.c src/model/cellml/read.c src/model/cellml/units.c \
  src/model/emit/emit.c src/model/emit/lu.c src/model/emit/lu.h src/model/emit/steps.c \
  src/model/emit/steps.h src/model/emit/writer.c src/model/emit/writer.h \
  src/model/formula/formula.c src/model/formula/formula.h src/model/formula/program.c \
  src/model/formula/program.h \
  src/model/mmt/expression.c src/model/mmt/parse.c src/model/mmt/scanner.c src/model/mmt/scanner.h \
  src/model/roles/membrane.c src/model/roles/roles.c src/model/roles/roles.h \
  src/model/roles/tension.c
modelc_SOURCES = src/model/main.c
modelc_LDADD = libcompiler.la

libengine_la_SOURCES = \
  src/base/times.c src/base/times.h \
  src/bidomain/activation.c src/bidomain/activation.h src/bidomain/bidomain.c src/bidomain/block.c \
  src/bidomain/block.h src/bidomain/conduction.c src/bidomain/conduction.h \
  src/bidomain/decoupled.c src/bidomain/deformation.c src/bidomain/deformation.h \
  src/bidomain/extracellular.c src/bidomain/extracellular.h src/bidomain/filaments.c \
  src/bidomain/filaments.h src/bidomain/leads.c src/bidomain/modes.c src/bidomain/modes.h \
  src/bidomain/monodomain.c src/bidomain/moving.c src/bidomain/moving.h src/bidomain/scalar.c \
  src/bidomain/scalar.h src/bidomain/sensitivity.c src/bidomain/sensitivity.h \
  src/case/case.c src/case/case.h src/case/keys.c src/case/keys.h src/case/read.c \
  src/case/register.c src/case/write.c \
  src/case/table/cells.c src/case/table/circulation.c src/case/table/mechanics.c \
  src/case/table/mesh.c src/case/table/rows.h src/case/table/run.c src/case/table/table.c \
  src/case/table/tissue.c \
  src/cell/cells.c src/cell/cells.h src/cell/groups.c src/cell/groups.h src/cell/integrator.c \
  src/cell/integrator.h src/cell/model.c src/cell/model.h src/cell/prepace.c src/cell/prepace.h \
  src/cell/pulse.c src/cell/pulse.h src/cell/stretch_currents.c src/cell/stretch_currents.h \
  src/cell/tangent.c src/cell/tangent.h src/cell/trial.c src/cell/trial.h \
  src/cell/loading/cache.c src/cell/loading/load.c src/cell/loading/load.h \
  src/cell/methods/batch.h src/cell/methods/exponential.c src/cell/methods/exponential.h \
  src/cell/methods/exponential_kernel.c src/cell/methods/implicit.c src/cell/methods/implicit.h \
  src/cell/methods/implicit_kernel.c src/cell/methods/lookup.h src/cell/methods/sdirk.c \
  src/cell/methods/sdirk.h src/cell/methods/sdirk_kernel.c src/cell/methods/sundials.c \
  src/cell/methods/table.c src/cell/methods/table.h \
  src/cell/pass/lending.c src/cell/pass/lending.h src/cell/pass/pass.c src/cell/pass/pass.h \
  src/circulation/circulation.c src/circulation/circulation.h src/circulation/history.c \
  src/circulation/history.h src/circulation/loop.c src/circulation/loop.h \
  src/linalg/algebraic.c src/linalg/algebraic.h src/linalg/blas.c src/linalg/blas.h \
  src/linalg/bordered.c src/linalg/bordered.h src/linalg/cg.c src/linalg/conditioning.c \
  src/linalg/cosine.c src/linalg/cosine.h src/linalg/direct.c src/linalg/direct.h \
  src/linalg/galerkin.c src/linalg/galerkin.h src/linalg/gmres.c src/linalg/krylov.h \
  src/linalg/matrix.c src/linalg/matrix.h src/linalg/multigrid.c src/linalg/multigrid.h \
  src/linalg/product.c src/linalg/saddle.c src/linalg/saddle.h src/linalg/saddle_cycle.c \
  src/linalg/saddle_cycle.h \
  src/linalg/petsc/matrix.c src/linalg/petsc/petsc.c src/linalg/petsc/petsc.h \
  src/linalg/petsc/preconditioners.c src/linalg/petsc/preconditioners.h src/linalg/petsc/solver.h \
  src/linalg/supernodal/analyse.c src/linalg/supernodal/factor.c src/linalg/supernodal/panels.h \
  src/linalg/supernodal/solve.c src/linalg/supernodal/supernodal.h \
  src/mech/body.c src/mech/body.h src/mech/body_coupling.c src/mech/body_kernel.c \
  src/mech/boundary.c src/mech/boundary.h src/mech/equations.c src/mech/equations.h \
  src/mech/formulation.c src/mech/formulation.h src/mech/mech.c src/mech/mech.h src/mech/newton.h \
  src/mech/pressure.c src/mech/pressure.h src/mech/prestress.c src/mech/prestress.h \
  src/mech/rates.h src/mech/supports.c src/mech/supports.h src/mech/uniaxial.c src/mech/uniaxial.h \
  src/mech/unload.c src/mech/unload.h \
  src/mech/material/active_strain.c src/mech/material/derivatives.c \
  src/mech/material/derivatives.h src/mech/material/first.c src/mech/material/guccione.c \
  src/mech/material/holzapfel_ogden.c src/mech/material/material.c src/mech/material/material.h \
  src/mech/material/mixed.c src/mech/material/passive.c src/mech/material/second.c \
  src/mech/material/user.c src/mech/material/volumetric.c \
  src/mesh/assemble.c src/mesh/assemble.h src/mesh/cavity.c src/mesh/cavity.h src/mesh/draft.c \
  src/mesh/draft.h src/mesh/element.c src/mesh/element.h src/mesh/element_table.c \
  src/mesh/hierarchy.c src/mesh/hierarchy.h src/mesh/lattice.c src/mesh/lattice.h \
  src/mesh/locator.c src/mesh/locator.h src/mesh/mesh.c src/mesh/mesh.h src/mesh/node_sets.c \
  src/mesh/node_sets.h src/mesh/order.c src/mesh/order.h src/mesh/outline.c src/mesh/outline.h \
  src/mesh/overlay.c src/mesh/overlay.h src/mesh/refine.c src/mesh/refine.h src/mesh/surface.c \
  src/mesh/surface.h src/mesh/tags.c src/mesh/tags.h \
  src/mesh/anatomy/anatomy.c src/mesh/anatomy/anatomy.h src/mesh/anatomy/directions.c \
  src/mesh/anatomy/directions.h src/mesh/anatomy/discover.c src/mesh/anatomy/discover.h \
  src/mesh/anatomy/fibres.c src/mesh/anatomy/fibres.h src/mesh/anatomy/laplace.c \
  src/mesh/anatomy/laplace.h src/mesh/anatomy/rule.c \
  src/mesh/generate/atria.c src/mesh/generate/blocks.c src/mesh/generate/blocks.h \
  src/mesh/generate/generate.h src/mesh/generate/rings.c src/mesh/generate/rings.h \
  src/mesh/generate/simplices.c src/mesh/generate/slab.c src/mesh/generate/ventricles.c \
  src/mesh/partition/division.c src/mesh/partition/metis.c src/mesh/partition/part.c \
  src/mesh/partition/partition.h src/mesh/partition/refined_halo.c \
  src/mesh/read/abaqus.c src/mesh/read/carp.c src/mesh/read/contents.c src/mesh/read/contents.h \
  src/mesh/read/cursor.c src/mesh/read/cursor.h src/mesh/read/detect.c src/mesh/read/dolfin.c \
  src/mesh/read/formats.h src/mesh/read/gmsh.c src/mesh/read/hdf5.c src/mesh/read/merge.c \
  src/mesh/read/open.c src/mesh/read/tetgen.c src/mesh/read/vtk.c src/mesh/read/vtk_cells.c \
  src/mesh/read/vtk_data.c src/mesh/read/vtk_data.h src/mesh/read/vtk_xml.c src/mesh/read/xdmf.c \
  src/mesh/write/carp.c src/mesh/write/gmsh.c src/mesh/write/names.c src/mesh/write/write.h \
  src/output/checkpoint.c src/output/checkpoint.h src/output/folder.c src/output/folder.h \
  src/output/json.c src/output/json.h src/output/pieces.c src/output/report.c src/output/report.h \
  src/output/series.c src/output/series.h src/output/table.c src/output/table.h \
  src/output/tabulate.c src/output/tabulate.h src/output/vtu.c src/output/vtu.h \
  src/simulation/memory.c src/simulation/run.c src/simulation/run.h src/simulation/session.c \
  src/simulation/simulation.c src/simulation/simulation.h src/simulation/team.c \
  src/simulation/team.h \
  src/simulation/geometry/divide.c src/simulation/geometry/fibres.c \
  src/simulation/geometry/geometry.c src/simulation/geometry/geometry.h \
  src/simulation/geometry/mesh.c src/simulation/geometry/share.c src/simulation/geometry/share.h \
  src/simulation/geometry/surfaces.c \
  src/simulation/record/closure.c src/simulation/record/closure.h src/simulation/record/errors.c \
  src/simulation/record/errors.h src/simulation/record/film.c src/simulation/record/film.h \
  src/simulation/record/page.c src/simulation/record/parts.c src/simulation/record/parts.h \
  src/simulation/record/recorder.c src/simulation/record/recorder.h \
  src/simulation/record/reentry.c src/simulation/record/reentry.h \
  src/simulation/record/references.c src/simulation/record/resume.c src/simulation/record/resume.h \
  src/simulation/record/sample.c src/simulation/record/sample.h src/simulation/record/summary.c \
  src/simulation/record/wall.c src/simulation/record/wall.h \
  src/simulation/setup/backend.c src/simulation/setup/cells.c src/simulation/setup/circulation.c \
  src/simulation/setup/conduction.c src/simulation/setup/conductivities.c \
  src/simulation/setup/electrodes.c src/simulation/setup/explicit_step.c \
  src/simulation/setup/formulas.c src/simulation/setup/material.c src/simulation/setup/mechanics.c \
  src/simulation/setup/models.c src/simulation/setup/monolithic.c src/simulation/setup/outputs.c \
  src/simulation/setup/protocol.c src/simulation/setup/pulses.c src/simulation/setup/region.c \
  src/simulation/setup/region.h src/simulation/setup/stimuli.c src/simulation/setup/tension.c \
  src/simulation/tune/cable.c src/simulation/tune/tune.c src/simulation/tune/tune.h \
  src/simulation/zones/extent.c src/simulation/zones/extent.h src/simulation/zones/zones.c \
  src/splitting/control.c src/splitting/control.h src/splitting/deform.c src/splitting/deform.h \
  src/splitting/exchange.c src/splitting/exchange.h src/splitting/problem.c \
  src/splitting/problem.h src/splitting/protocol.c src/splitting/protocol.h src/splitting/sites.c \
  src/splitting/sites.h src/splitting/smoothing.c src/splitting/smoothing.h \
  src/splitting/splitting.c src/splitting/splitting.h src/splitting/stages.c \
  src/splitting/stages.h src/splitting/transfer.c src/splitting/transfer.h \
  src/splitting/imex/imex.c src/splitting/imex/imex.h src/splitting/imex/sweeps.c \
  src/splitting/monolithic/bdf.c src/splitting/monolithic/layout.c \
  src/splitting/monolithic/monolithic.h src/splitting/monolithic/newton.c \
  src/splitting/monolithic/precondition.c src/splitting/monolithic/precondition.h \
  src/splitting/monolithic/system.c src/splitting/monolithic/system.h \
  src/splitting/schemes/collifranzone.c src/splitting/schemes/godunov.c \
  src/splitting/schemes/strang.c src/splitting/schemes/tableaux.c \
  src/study/compare.c src/study/converge.c src/study/converge_exact.c src/study/difference.c \
  src/study/results.c src/study/runs.c src/study/runs.h src/study/stability.c src/study/study.h \
  src/study/bench/bench.c src/study/bench/bench.h src/study/bench/cases.c \
  src/study/bench/integrators.c src/study/bench/kernel.c src/study/bench/machine.c \
  src/study/bench/multigrid.c src/study/bench/ranks.c src/study/bench/scaling.c \
  src/study/bench/spawn.c \
  src/tension/tangent.c src/tension/tangent.h src/tension/tension.c src/tension/tension.h \
  src/tension/update.c src/tension/update.h
nodist_libengine_la_SOURCES = generated/models.c generated/cases.c generated/report.c \
  generated/texts.c generated/headers.c
libengine_la_LIBADD = libcompiler.la $(kernel_libraries) $(model_objects) $(update_objects)
libengine_la_DEPENDENCIES = $(libengine_la_LIBADD)

# Every file in src/tension/updates/ is built, so that a new scheme needs no line here.
updates = $(basename $(notdir $(wildcard $(srcdir)/src/tension/updates/*.c)))
update_objects = $(patsubst %,generated/update_%.lo,$(updates))
generated/update_%.lo: src/tension/updates/%.c src/tension/update.h src/model/compiled.h
	$(AM_V_CC)$(MKDIR_P) generated && $(LTCOMPILE) -c -o $@ $<

# The cell kernels again, for each vector unit.
kernel_sets = portable
if X86_KERNELS
kernel_sets += avx2 avx512
kernel_libraries = libavx2.la libavx512.la
endif
kernel_sources = src/cell/methods/exponential_kernel.c src/cell/methods/implicit_kernel.c \
  src/cell/methods/sdirk_kernel.c
avx2_flags = -DMS_LANES=4 -mavx2 -mfma
avx512_flags = -DMS_LANES=8 -mavx512f -mavx512dq -mfma
libavx2_la_SOURCES = $(kernel_sources)
libavx2_la_CFLAGS = $(AM_CFLAGS) $(avx2_flags)
libavx512_la_SOURCES = $(kernel_sources)
libavx512_la_CFLAGS = $(AM_CFLAGS) $(avx512_flags)

libmyosplit_la_SOURCES =
libmyosplit_la_LIBADD = libengine.la
# Interfaces as libtool counts them: raise the first and the last when functions are added.
libmyosplit_la_LDFLAGS = -version-info 0:0:0 -no-undefined -export-symbols generated/exports
EXTRA_libmyosplit_la_DEPENDENCIES = generated/exports
generated/exports: $(pkginclude_HEADERS)
	$(AM_V_GEN)$(MKDIR_P) generated && \
	  $(SED) -n 's/^[a-z][a-z_ ]*[ *]\(ms_[a-z_]*\)(.*/\1/p' $(srcdir)/$(pkginclude_HEADERS) >$@

myosplit_SOURCES = \
  src/cli/arguments.c src/cli/bench.c src/cli/check.c src/cli/cli.h src/cli/complete.c \
  src/cli/console.c src/cli/help.c src/cli/init.c src/cli/main.c src/cli/manual.c src/cli/mesh.c \
  src/cli/run.c src/cli/study.c src/cli/tune.c
myosplit_LDADD = libengine.la

# Every file in models/ is built in: alone, and each membrane model with calcium joined to each tension
# model as generated/model_MEMBRANE_TENSION.c. So a model's name has no underscore. A surrogate of
# calcium serves an active strain alone.
models = $(sort $(wildcard $(srcdir)/models/*.mmt))
tension_models = $(basename $(notdir $(shell grep -lE 'label +tension\b' $(models))))
membrane_models = $(filter-out $(tension_models),$(basename $(notdir $(models))))
calcium_models = $(basename $(notdir $(shell grep -lE 'label +calcium\b' $(models))))
surrogate_models = $(basename $(notdir $(shell grep -lE 'label +calcium_surrogate\b' $(models))))
strain_models = $(basename $(notdir $(shell grep -lE 'label +active_strain\b' $(models))))
model_names = $(membrane_models) $(tension_models) \
  $(foreach membrane,$(surrogate_models),$(addprefix $(membrane)_,$(strain_models))) \
  $(foreach membrane,$(calcium_models),$(addprefix $(membrane)_,$(tension_models)))
model_symbols = $(addprefix ms_model_,$(subst -,_,$(model_names)))
model_objects = $(foreach isa,$(kernel_sets),$(patsubst %,generated/model_%.$(isa).lo,$(model_names)))
model_headers = src/base/lanes.h src/base/machine.h src/base/scheme.h src/model/compiled.h

.PRECIOUS: generated/model_%.c
generated/model_%.c: modelc$(EXEEXT) $(models)
	$(AM_V_GEN)$(MKDIR_P) generated && ./modelc$(EXEEXT) ms_model_$(subst -,_,$*) $@ \
	  $(patsubst %,$(srcdir)/models/%.mmt,$(subst _, ,$*))
generated/%.portable.lo: generated/%.c $(model_headers)
	$(AM_V_CC)$(LTCOMPILE) -c -o $@ $<
generated/%.avx2.lo: generated/%.c $(model_headers)
	$(AM_V_CC)$(LTCOMPILE) $(avx2_flags) -c -o $@ $<
generated/%.avx512.lo: generated/%.c $(model_headers)
	$(AM_V_CC)$(LTCOMPILE) $(avx512_flags) -c -o $@ $<
generated/models.c: $(srcdir)/models $(models)
	$(AM_V_GEN)$(MKDIR_P) generated && { echo '#include "model/compiled.h"'; \
	  printf 'extern const ms_model %s;\n' $(model_symbols); \
	  echo 'const ms_model *const ms_built_in_models[] = {'; \
	  printf '&%s,\n' $(model_symbols); echo '0};'; } >$@

cases = \
  cases/arens2018.ini cases/arostica2025-biventricle.ini cases/arostica2025-ventricle.ini \
  cases/augustin2016.ini cases/biventricle-inflation.ini cases/biventricle-pv-loop.ini \
  cases/cell-free-contraction.ini cases/cell-pacing.ini cases/cell-twitch.ini \
  cases/collifranzone2018.ini cases/ellipsoid-beat.ini cases/gerbi2018.ini cases/heartbeat.ini \
  cases/land2015-beam.ini cases/land2015-contraction.ini cases/land2015-inflation.ini \
  cases/manufactured-bidomain.ini cases/manufactured-mechanics.ini cases/niederer2011-grid.ini \
  cases/niederer2011.ini cases/pathmanathan2014-bath.ini cases/pathmanathan2014-bidomain.ini \
  cases/pathmanathan2014-monodomain.ini cases/regazzoni2022.ini cases/slab-free-contraction.ini
report_files = \
  src/output/report/elements.js src/output/report/explorer.js src/output/report/film.js \
  src/output/report/page.html src/output/report/picture.js src/output/report/plot.js \
  src/output/report/run.js src/output/report/study.js src/output/report/style.css
embed = $(MKDIR_P) generated && $(SHELL) $(srcdir)/src/base/embed.sh
generated/cases.c: $(cases) src/base/embed.sh
	$(AM_V_GEN)$(embed) ms_shipped_cases $(addprefix $(srcdir)/,$(cases)) >$@
# A model from a file is joined to the built-in ones, and compiled, at run time.
generated/texts.c: $(srcdir)/models $(models) src/base/embed.sh
	$(AM_V_GEN)$(embed) ms_model_texts $(models) >$@
generated/headers.c: $(model_headers) src/base/embed.sh
	$(AM_V_GEN)$(embed) ms_model_headers $(addprefix $(srcdir)/,$(model_headers)) >$@
generated/report.c: $(report_files) src/base/embed.sh
	$(AM_V_GEN)$(embed) ms_report_files $(addprefix $(srcdir)/,$(report_files)) >$@

nodist_man_MANS = generated/myosplit.1
generated/myosplit.1: myosplit$(EXEEXT)
	$(AM_V_GEN)./myosplit$(EXEEXT) manual man >$@

pkgconfigdir = $(libdir)/pkgconfig
nodist_pkgconfig_DATA = packaging/myosplit.pc
completiondir = $(datadir)/bash-completion/completions
nodist_completion_DATA = generated/myosplit
generated/myosplit: packaging/myosplit.bash
	$(AM_V_GEN)$(MKDIR_P) generated && cp $(srcdir)/packaging/myosplit.bash $@

# The manual is installed as it lies here, so that its links hold.
manual = README.md LICENSE CITATION.cff $(pkginclude_HEADERS) $(patsubst $(srcdir)/%,%,$(wildcard \
  $(srcdir)/docs/*.md $(srcdir)/docs/plots/* $(srcdir)/examples/*.c))
nobase_doc_DATA = $(manual)

# `configure` is a short script of ours, which Autoconf must not replace.
$(top_srcdir)/configure: ;
CONFIG_STATUS_DEPENDENCIES = $(top_srcdir)/configure.generated
$(top_srcdir)/configure.generated: $(top_srcdir)/configure.ac $(ACLOCAL_M4)
	cd $(top_srcdir) && $(AUTOCONF) --force -o configure.generated

.DELETE_ON_ERROR:
clean-local:
	rm -rf generated
EXTRA_DIST = models src/tension/updates $(cases) $(report_files) src/base/embed.sh configure.generated quickstart \
  scripts $(manual) debian packaging/myosplit.bash

include tests/tests.am
