# SPDX-License-Identifier: GPL-2.0-or-later
#
# FRR's own Makefile knows the dependencies, so each target here only runs a
# script from tools/steps, holding the lock of this build directory.

steps = $(abs_top_srcdir)/tools/steps
in_builddir = SRV6_BUILDDIR='$(abs_top_builddir)' V='$(V)'
locked = $(in_builddir) $(steps)/locked

all-local: config.sh
	@$(locked) $(steps)/compile all

# Only the daemons that an OSPFv3 router needs.
core: config.sh
	@$(locked) $(steps)/compile core

# The patched and overlaid tree in build/frr, without compiling it.
source: config.sh
	@$(locked) $(steps)/prepare-source

patches: config.sh
	@$(locked) $(steps)/export-patches

patchset: config.sh
	@$(locked) $(steps)/write-patchset

deb: config.sh
	@$(locked) $(steps)/build-packages

check-local: all-local
	@$(in_builddir) $(steps)/run-tests

bench:
	@$(in_builddir) $(abs_top_srcdir)/tools/bench

install-exec-local: all-local
	@DESTDIR='$(DESTDIR)' $(locked) $(steps)/install install

uninstall-local:
	@DESTDIR='$(DESTDIR)' $(locked) $(steps)/install uninstall

clean-local:
	@$(locked) $(steps)/clean products

distclean-local: clean-local
	@$(locked) $(steps)/clean source

# config.sh has to outlast distclean-local. The variable keeps automake from
# taking this for a replacement of its own rule.
remove_configuration = distclean-generic
$(remove_configuration): distclean-local

EXTRA_DIST = .ci .clang-tidy .flake8 .gitignore .luacheckrc .shellcheckrc doc examples mypy.ini \
	bgpd isisd lib ospf6d ospfd packaging patches tests tools wireshark yang zebra

dist-hook:
	find '$(distdir)' \( -name __pycache__ -o -name '.*_cache' -o -name '*~' \) -prune \
		-exec rm -rf {} +

.PHONY: bench core deb patches patchset source
