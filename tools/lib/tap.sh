# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Records the results of a program that prints TAP. Needs results.sh.

# run_tap NAME LOG COMMAND...
run_tap() {
	local name=$1 log=$2 status=0 passed=0 failed=0 planned=none line
	shift 2
	"$@" >"$log" 2>&1 </dev/null || status=$?

	while IFS= read -r line; do
		case $line in
		'not ok '* | 'ok '*'# '[Ss][Kk][Ii][Pp]*)
			record fail "$name: ${line#* - } (log: $log)"
			failed=$((failed + 1))
			;;
		'ok '*)
			record pass "$name: ${line#* - }"
			passed=$((passed + 1))
			;;
		1..*) planned=${line#1..} ;;
		esac
	done <"$log"

	if [[ $planned != "$((passed + failed))" ]] || ((failed == 0 && (status != 0 || passed == 0))); then
		record fail "$name: status $status after $((passed + failed)) tests, $planned planned (log: $log)"
		failed=$((failed + 1))
	fi

	if ((failed == 0)); then
		echo "$name: $passed ok"
	else
		echo "$name: FAILED"
		sed '/^ok /d; s/^/    /' "$log" | tail -n 30
	fi
}
