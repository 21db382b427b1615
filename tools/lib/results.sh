# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2154 # common.sh is sourced first
# Counts test results, kept as lines of "pass NAME", "fail NAME" or "skip NAME".
# A tool started by run_suite hands its lines to its caller instead of
# printing them, so that a run ends with one summary.

callers_results=${SRV6_RESULTS:-}
unset SRV6_RESULTS
results=$(mktemp)
trap 'rm -f "$results"' EXIT

record() {
	echo "$*" >>"$results"
}

count() {
	grep -c "^$1 " "$results" || true
}

# run_suite COMMAND...: a suite that fails without saying which test did is
# one failure.
run_suite() {
	local own status=0
	own=$(mktemp)
	SRV6_RESULTS=$own "$@" || status=$?
	cat "$own" >>"$results"
	((status == 0)) || grep -q '^fail ' "$own" || record fail "${*#"$top/"} stopped early"
	rm -f "$own"
}

# run_suite_with FUNCTION COMMAND...: runs both at once. Unlike a background job, a
# pipeline still gets Ctrl-C.
run_suite_with() {
	local output
	exec {output}>&1
	# shellcheck disable=SC2260 # nothing is meant to go through the second pipe
	"$1" | sed --unbuffered '' >&"$output" | run_suite "${@:2}"
	exec {output}>&-
}

# run_suite_beside FUNCTION COMMAND...: topotests mostly wait for timers, so the
# function gets what they leave of the processors.
run_suite_beside() {
	local modest=$1
	run_suite_with run_modestly "${@:2}"
}

run_modestly() {
	renice -n 19 -p "$BASHPID" >/dev/null && "$modest"
}

finish() {
	(($(count pass) + $(count fail) > 0)) || record fail "${0#"$top/"} ran no test"
	if [[ -n $callers_results ]]; then
		cat "$results" >>"$callers_results"
	else
		sed -n 's/^fail /FAILED: /p' "$results"
		(($(count skip) == 0)) || echo "FRR's own tests skipped $(count skip) of their cases."
		echo "$(count pass) passed, $(count fail) failed"
	fi
	exit $(($(count fail) > 0))
}

# record_pytest STATUS REPORT LOG [OUR_TOPOTESTS]: records a pytest run from
# its exit status and JUnit report. Needs configured.sh.
record_pytest() {
	local status=$1 report=$2 log=$3 before
	before=$(count fail)
	[[ ! -f $report ]] || "$python" "$steps/junit_results.py" "${@:2}" >>"$results"
	# 1 stands for failed tests; 5 means that -k or -m left none.
	if ((status != 0 && status != 5 && (status != 1 || $(count fail) == before))); then
		record fail "pytest ended with status $status (log: $log)"
	fi
}
