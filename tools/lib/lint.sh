# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# What the checks in tools/lint.d share.

# shellcheck source=tools/lib/configured.sh
. "$(dirname "${BASH_SOURCE[0]}")/configured.sh"
cd "$top" || exit

# our_files PATTERN...: tracked or not, but not ignored.
our_files() {
	local file
	git ls-files --cached --others --exclude-standard -- "$@" | while read -r file; do
		[[ ! -f $file ]] || echo "$file"
	done
}

# FRR's own flags, with its headers made system headers, which are not judged.
# Ours are found first, in the checkout.
c_flags() {
	local name
	echo -iquote "$top" -O2 -Wall -Wextra
	printf -- '-isystem %s\n' "$frr_src"{/lib/assert,,/include,/lib,/ospf6d} "$frr_obj"
	for name in DEFS CPPFLAGS LIBYANG_CFLAGS AC_CFLAGS; do
		frr_variable "$name" | sed -E 's/(^| )-I/ -isystem /g'
	done
}

# each_c_source COMMAND...: "{}" stands for the file; the flags are appended.
each_c_source() {
	local flags
	read -ra flags < <(c_flags | xargs)
	our_files {bgpd,isisd,lib,ospf6d,ospfd,zebra,tests/unit,tests/fuzz}'/*.c' | xargs -P "$jobs" -I '{}' "$@" "${flags[@]}"
}
