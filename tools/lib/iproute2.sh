# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2154 # common.sh is sourced first
# Debian 12's "ip" cannot show or set every seg6local flavour. There the one
# from bookworm-backports is unpacked into the cache and put first on PATH.

use_recent_ip() {
	local dir=$cache/iproute2
	is_debian_12 || return 0
	if [[ -x $dir/ip ]] || "$top/tools/steps/fetch-ip" "$dir"; then
		PATH=$dir:$PATH
	else
		echo "warning: continuing with the system's ip, which lacks some SRv6 flavours" >&2
	fi
}
