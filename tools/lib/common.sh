# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2034
# Paths, progress and failure reports, shared by every tool.

set -euo pipefail
shopt -s inherit_errexit nullglob

top=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd -P)
builddir=${SRV6_BUILDDIR:-$top}
build=$builddir/build
cache=${XDG_CACHE_HOME:-$HOME/.cache}/frr-ospf6-srv6

# Debian leaves these off an ordinary user's PATH.
[[ :$PATH: == *:/usr/sbin:* ]] || PATH=$PATH:/usr/sbin:/sbin

progress() {
	echo "==> $*" >&2
}

# die CAUSE [ADVICE...]
die() {
	echo "error: $1" >&2
	shift
	(($# == 0)) || printf '  %s\n' "$@" >&2
	exit 1
}

# Prints the comment that heads the running script.
usage() {
	sed -n '4,/^$/s/^# \?//p' "$0"
}

is_debian_12() {
	grep -qsx 'VERSION_CODENAME=bookworm' /etc/os-release
}

as_root() {
	if ((EUID == 0)); then
		"$@"
	else
		command -v sudo >/dev/null || die "$1 needs root, and sudo is not installed"
		sudo "$@"
	fi
}

# Sets "kept_variables" to the assignments that sudo and the guest would drop.
keep_variables() {
	local name
	kept_variables=("PATH=$PATH" "SRV6_BUILDDIR=$builddir" "XDG_CACHE_HOME=${cache%/*}")
	for name in "${!OSPF6_@}"; do
		kept_variables+=("$name=${!name}")
	done
}

# hold_lock FILE: takes a lock that lasts until this shell and its children exit.
hold_lock() {
	local fd
	mkdir -p "$(dirname "$1")"
	exec {fd}>>"$1"
	if ! flock --nonblock "$fd"; then
		progress "Waiting for another command that holds $1"
		flock "$fd"
	fi
}

# Repeats the last line of a log now and then, until standard input closes.
heartbeat() {
	local log=$1 start=$SECONDS
	while read -r -t 20 || (($? > 128)); do
		printf '    %4ds %.70s\n' $((SECONDS - start)) "$(tail -n 1 "$log")" >&2
	done
}

# logged NAME TITLE COMMAND...: runs a command with its output in
# build/log/NAME.log (on the terminal too with V=1), and dies if it fails.
logged() {
	local log=$build/log/$1.log title=$2 status=0 beat
	shift 2
	mkdir -p "$build/log"
	progress "$title"
	if [[ ${V:-} == 1 ]]; then
		"$@" 2>&1 | tee "$log" >&2 || status=$?
	else
		exec {beat}> >(heartbeat "$log")
		"$@" >"$log" 2>&1 {beat}>&- || status=$?
		exec {beat}>&-
	fi
	((status != 0)) || return 0
	grep -E -m 15 -A 3 'error:|Error:|^E: |undefined reference|No rule to make' "$log" >&2 ||
		tail -n 20 "$log" >&2
	die "this step failed: $title" "log: $log"
}
