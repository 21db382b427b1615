# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2154 # common.sh and results.sh are sourced first
# Judges what the sanitizers have written into the logs of a test run.

# record_sanitizer_reports DIR: any bad access or leak fails. So does undefined
# behavior, unless it is in a file of FRR's own.
record_sanitizer_reports() {
	local file line before
	before=$(count fail)
	while read -r file; do
		record fail "$(grep -a -m 1 -o -E 'ERROR: \w+Sanitizer: .{0,40}' "$file") (log: $file)"
	done < <(grep -r -l -E 'ERROR: (Address|Leak)Sanitizer' --include='*.asan.*' --include='*.err' "$1")

	while read -r line; do
		file=${line%%:*}
		if [[ -f $top/${file##*frr/} ]]; then
			record fail "$line"
		else
			echo "note: in FRR's own code: ${line##*frr/}"
		fi
	done < <(grep -r -h -a -E '^\S+: runtime error: ' "$1" | sort -u -t: -k1,2)
	(($(count fail) > before)) || record pass "no report from the sanitizers"
}
