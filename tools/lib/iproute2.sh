# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Debian 12's "ip" cannot show or set every seg6local flavour. There the one
# from bookworm-backports is unpacked into the cache and put first on PATH.

. "$top/tools/lib/suite.sh"

# fetch_ip DIR
fetch_ip() (
	hold_lock "$1.lock"
	[[ ! -x $1/ip ]] || exit 0
	scratch=$(mktemp -d "$cache/download.XXXXXX")
	trap 'rm -rf "$scratch"' EXIT
	open_suite "$scratch/apt" deb bookworm-backports
	logged fetch-iproute2 "Downloading a newer iproute2" \
		env -C "$scratch" apt-get "${suite_options[@]}" download iproute2
	dpkg-deb --extract "$scratch"/iproute2_*.deb "$scratch/root" &&
		install -D "$(find "$scratch/root" -type f -path '*/bin/ip')" "$1/ip"
)

use_recent_ip() {
	local dir=$cache/iproute2
	is_debian_12 || return 0
	if [[ -x $dir/ip ]] || fetch_ip "$dir"; then
		PATH=$dir:$PATH
	else
		echo "warning: continuing with the system's ip, which lacks some SRv6 flavours" >&2
	fi
}
