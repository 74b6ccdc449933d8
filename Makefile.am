ACLOCAL_AMFLAGS = -I m4
AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/include -I$(srcdir)/src
AM_CFLAGS = -std=c11 $(OPENMP_CFLAGS) -fno-math-errno -ffp-contract=fast -fno-semantic-interposition \
  $(WARNINGS)

pkginclude_HEADERS = include/myosplit/myosplit.h
lib_LTLIBRARIES = libmyosplit.la
bin_PROGRAMS = myosplit
noinst_PROGRAMS = modelc
noinst_LTLIBRARIES = libcompiler.la libengine.la $(kernel_libraries)

# The model compiler and what it stands on. It is built first, since it writes the models' source.
libcompiler_la_SOURCES =
modelc_SOURCES = src/model/main.c
modelc_LDADD = libcompiler.la

libengine_la_SOURCES =
nodist_libengine_la_SOURCES = generated/cases.c generated/report.c generated/texts.c \
  generated/headers.c
libengine_la_LIBADD = libcompiler.la $(kernel_libraries) $(model_objects) $(method_objects)
libengine_la_DEPENDENCIES = $(libengine_la_LIBADD)

# Every file in these folders of src/ is built, so that a new method needs no line in a makefile.
method_folders = circulation/models record/fields splitting/schemes tension/updates
method_sources = $(sort $(wildcard $(method_folders:%=$(srcdir)/src/%/*.c)))
method_objects = $(method_sources:$(srcdir)/src/%.c=generated/methods/%.lo)
generated/methods/%.lo: src/%.c
	$(AM_V_CC)$(MKDIR_P) $(@D) && $(LTCOMPILE) -MD -MP -MT $@ -MF $(@:.lo=.d) -c -o $@ $<
-include $(wildcard $(method_objects:.lo=.d))

# The cell kernels again, for each vector unit.
kernel_sets = portable
if X86_KERNELS
kernel_sets += avx2 avx512
kernel_libraries = libavx2.la libavx512.la
endif
kernel_sources = src/cell/methods/exponential_kernel.c src/cell/methods/implicit_kernel.c \
  src/cell/methods/sdirk_kernel.c src/model/joined_kernel.c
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

myosplit_SOURCES =
myosplit_LDADD = libengine.la

# Each folder lists its own sources.
include src/base/sources.am
include src/bidomain/sources.am
include src/case/sources.am
include src/cell/sources.am
include src/circulation/sources.am
include src/cli/sources.am
include src/linalg/sources.am
include src/mech/sources.am
include src/mesh/sources.am
include src/model/sources.am
include src/output/sources.am
include src/record/sources.am
include src/run/sources.am
include src/setup/sources.am
include src/splitting/sources.am
include src/study/sources.am
include src/tension/sources.am

# Every file in models/ is built in, and so is every pair of a membrane and a tension model. Most
# pairs are joined at run time (src/model/joined.h). These, which the shipped cases use, are fused
# into kernels of their own, which are faster. A model's name has no underscore.
fused_pairs = bueno2008_gerbi2018 grandi2010_land2012 ohara2011_rice2008 tentusscher2006_land2012 \
  tentusscher2006_nhs2006 winslow1999_rice2008
models = $(sort $(wildcard $(srcdir)/models/*.mmt))
model_names = $(basename $(notdir $(models)))
model_files = $(model_names) pairs $(foreach pair,$(fused_pairs), \
  $(if $(filter-out $(model_names),$(subst _, ,$(pair))),,$(pair)))
model_objects = $(foreach isa,$(kernel_sets),$(patsubst %,generated/model_%.$(isa).lo,$(model_files)))
model_headers = src/base/lanes.h src/base/machine.h src/base/scheme.h src/model/compiled.h

# A text that comes out as before keeps its date, and so is not compiled again.
generated/new/stamp: modelc$(EXEEXT) $(srcdir)/models $(models) Makefile
	$(AM_V_GEN)$(MKDIR_P) $(@D) && ./modelc$(EXEEXT) $(@D) '$(fused_pairs)' $(models) && touch $@
$(model_files:%=generated/model_%.c): generated/new/stamp
	$(AM_V_at)cmp -s generated/new/$(@F) $@ || cp generated/new/$(@F) $@
$(kernel_sets:%=generated/model_pairs.%.lo): src/model/joined.h
generated/%.portable.lo: generated/%.c $(model_headers)
	$(AM_V_CC)$(LTCOMPILE) -c -o $@ $<
generated/%.avx2.lo: generated/%.c $(model_headers)
	$(AM_V_CC)$(LTCOMPILE) $(avx2_flags) -c -o $@ $<
generated/%.avx512.lo: generated/%.c $(model_headers)
	$(AM_V_CC)$(LTCOMPILE) $(avx512_flags) -c -o $@ $<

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
  src/output/report/elements.js src/output/report/explorer.js src/output/report/animation.js \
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

# `configure` only starts configure.full; see m4/starter.m4.
$(top_srcdir)/configure: ;
CONFIG_STATUS_DEPENDENCIES = $(top_srcdir)/configure.full $(top_srcdir)/m4/probes.sh
$(top_srcdir)/configure.full: $(top_srcdir)/configure.ac $(ACLOCAL_M4)
	cd $(top_srcdir) && $(AUTOCONF) --force -o configure.full m4/full.ac

.DELETE_ON_ERROR:
clean-local:
	rm -rf generated
EXTRA_DIST = models $(method_sources:$(srcdir)/%=%) $(cases) $(report_files) src/base/embed.sh quickstart \
  configure.full m4/full.ac m4/probes.sh scripts $(manual) debian packaging/myosplit.bash

include tests/tests.am
