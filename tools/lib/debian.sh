# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2154 # configured.sh and frr-git.sh are sourced first
# Debian's own patches to FRR. A revision is a version of Debian's source package,
# such as 10.3-3+deb13u1. In build/frr it is one commit on top of FRR as released.

# Its age is that of the last look at Debian's index, and its lines say what failed.
debian_report=$cache/frr_$frr_version.debian-report
debian_title="Debian's patches of"

debian_ref() {
	echo "refs/debian/$frr_version/${1//\~/_}"
}

debian_tarball() {
	local files=("$cache/frr_$1".debian.tar.*)
	echo "${files[0]:-}"
}

# The newest comes first.
imported_revisions() {
	[[ -n $user_frr_src ]] ||
		frr_git for-each-ref --format='%(subject)' "refs/debian/$frr_version/" |
		sed "s/^$debian_title //" | sort -r -V
}

# Prints the revision whose patches are in build/frr, or nothing.
carried_revision() {
	frr_git log -1 --format=%s pristine | sed -n "s/^$debian_title //p"
}

warn_of_missing_fixes() {
	local carried newest causes=()
	[[ -z $user_frr_src ]] || return 0
	carried=$(carried_revision)
	newest=$(imported_revisions | sed -n 1p)
	[[ ! -f $debian_report ]] || mapfile -t causes <"$debian_report"

	if [[ $newest != "$(frr_git config debian.tried)" ]]; then
		causes+=("$newest waits until the work in $frr_src is exported or set aside.")
	elif [[ $newest != "$carried" ]]; then
		causes+=("$(frr_git config debian.conflict)")
	fi
	((${#causes[@]} > 0)) || return 0

	if [[ -n $carried ]]; then
		echo "warning: FRR $frr_version has Debian's patches of $carried, and may lack later security fixes"
	else
		echo "warning: FRR $frr_version has none of Debian's patches, and may lack security fixes"
	fi >&2
	printf '  %s\n' "${causes[@]}" >&2
}

# Sorts above the carried revision and its rebuilds (+b1), and below its successors
# (+deb13u1, .1, the next number): "+c" lies between "+b" and "+d".
# Without Debian's patches it sorts below every revision of this release.
package_version() {
	local carried
	carried=$(carried_revision)
	if [[ -n $carried ]]; then
		echo "$carried+custom.srv6.$version"
	else
		echo "$frr_version-0~srv6.$version"
	fi
}
