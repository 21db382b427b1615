# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Reaches a Debian suite other than the machine's own, through the machine's
# mirror, without touching its apt configuration or its package lists.

# shellcheck disable=SC2016 # $(...) is apt's own format syntax
debian_mirror() {
	local codename mirror
	mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
	if [[ -z $mirror ]]; then
		# Labels are unknown until the first "apt-get update".
		codename=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
		mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI)' \
			"Release: $codename" 'Component: main' | sed -n 1p)
	fi
	[[ -n $mirror ]] || die "apt's sources name no Debian mirror" "Run apt-get update and try again."
	echo "${mirror%/}"
}

# Security updates have an archive of their own, by convention beside the main one.
# shellcheck disable=SC2016
security_mirror() {
	local mirror
	mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian-Security' | sed -n 1p)
	[[ -n $mirror ]] || mirror=$(debian_mirror)-security
	echo "${mirror%/}"
}

# open_suite DIR <deb|deb-src> SUITE: keeps apt's state in DIR, and sets
# suite_options to the options that turn apt-get and apt-cache to that suite.
open_suite() {
	local dir=$1 type=$2 suite=$3 mirror
	case $suite in
	*-security) mirror=$(security_mirror) ;;
	*) mirror=$(debian_mirror) ;;
	esac
	mkdir -p "$dir/lists/partial" "$dir/cache" "$dir/sources.list.d"
	echo "$type [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main" \
		>"$dir/sources.list"
	# The machine's hooks (Post-Invoke) act on its own lists and cache.
	echo '#clear APT::Update::Post-Invoke; #clear APT::Update::Post-Invoke-Success;' >"$dir/apt.conf"
	suite_options=(
		-c "$dir/apt.conf"
		-o "Dir::Etc::sourcelist=$dir/sources.list"
		-o "Dir::Etc::sourceparts=$dir/sources.list.d"
		-o "Dir::State::lists=$dir/lists"
		-o Dir::State::status=/dev/null
		-o "Dir::Cache=$dir/cache"
		-o APT::Default-Release=
		-o "APT::Sandbox::User=$(id -un)"
		-o Acquire::Languages=none
		-o Acquire::Retries=3
	)
	logged "apt-$suite" "Reading the index of Debian $suite" \
		apt-get "${suite_options[@]}" --error-on=any update
}
