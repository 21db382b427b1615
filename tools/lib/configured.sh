# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2034
# For the tools that run after configure: its results and the layout of build/.

# shellcheck source=tools/lib/common.sh
. "$(dirname "${BASH_SOURCE[0]}")/common.sh"

[[ -f $builddir/config.sh ]] || die "$builddir is not configured" "Run tools/build first."
# shellcheck source=tools/lib/config.sh.in
. "$builddir/config.sh"

# Both are empty until choose-frr has run.
[[ -n $frr_version || ! -f $build/frr-version ]] || frr_version=$(<"$build/frr-version")
frr_series=$(cut -d . -f 1,2 <<<"$frr_version")

steps=$top/tools/steps
patch_dir=$top/patches
frr_src=$build/frr
frr_obj=$build/obj${SRV6_SANITIZED:+-sanitized}
libyang_prefix=$build/libyang
# Out of the linker's search path, so that it shadows no libyang of the system.
installed_libyang_dir=$libdir/frr

jobs=$(nproc)
if [[ ${MAKEFLAGS:-} =~ (^|\ )-j([0-9]+) ]]; then
	jobs=${BASH_REMATCH[2]}
fi
unset MAKEFLAGS MFLAGS MAKELEVEL

# Lets another checkout of the project hit the same ccache entries.
export CCACHE_BASEDIR=$builddir CCACHE_NOHASHDIR=1

# The compiler command, behind ccache where that is installed.
compiler() {
	if [[ -z $user_cc ]] && command -v ccache >/dev/null; then
		echo "ccache cc"
	else
		echo "${user_cc:-cc}"
	fi
}

frr_make() {
	make --no-print-directory -C "$frr_obj" -j"$jobs" "$@"
}

# frr_variable NAME: prints a variable of FRR's Makefile.
frr_variable() {
	frr_make VARFD=3 "var-$1" 3>&1 >/dev/null
}
