# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2154 # configured.sh is sourced first
# The git repository in build/frr. Its tag "upstream" is FRR as released, "pristine"
# is that with Debian's patches, and "applied" is the commit that last agreed with
# patches/. The commits after "pristine" are ours.

# plain_git_for COMMAND...: hides the user's settings from git, so that every machine
# makes the same commits and the same patches.
plain_git_for() {
	env -u GIT_DIR -u GIT_WORK_TREE -u GIT_INDEX_FILE \
		GIT_CONFIG_GLOBAL=/dev/null GIT_CONFIG_NOSYSTEM=1 "$@"
}

frr_git() {
	plain_git_for ${frr_index:+"GIT_INDEX_FILE=$frr_index"} \
		git -C "$frr_src" -c user.name=build -c user.email=build@localhost \
		-c core.excludesFile=/dev/null -c gc.auto=0 "$@"
}

has_ref() {
	frr_git rev-parse --quiet --verify "$1" >/dev/null
}

same_commit() {
	[[ $(frr_git rev-parse "$1") == "$(frr_git rev-parse "$2")" ]]
}

# timeless_commit TREE OPTION...: prints a commit whose hash is the same at any time.
timeless_commit() {
	GIT_AUTHOR_DATE='@0 +0000' GIT_COMMITTER_DATE='@0 +0000' frr_git commit-tree "$@"
}

# FRR as released is the first commit, also in a tree that has no tag for it yet.
upstream_commit() {
	frr_git rev-list --max-parents=0 pristine
}

# leave_out_debian WORK-TREE: moves our commits there onto FRR as released.
leave_out_debian() {
	frr_git -C "$1" rebase --quiet --onto "$(upstream_commit)" pristine >&2 ||
		die "a commit in $frr_src needs Debian's patches" \
			"Our patches have to apply to FRR as released, which is the tag \"upstream\" there."
}

# The lines around a common patch may differ on an older base.
# shellcheck disable=SC2034 # for those that apply patches
least_context=-C1

# patches_of SERIES: the files, in their order
patches_of() {
	[[ ! -f $patch_dir/$1/series ]] || sed "s|^|$patch_dir/|" "$patch_dir/$1/series"
}

# Any patch may go into a user's tree.
patches_digest() {
	{
		patches_of "$frr_series"
		[[ -z $user_frr_src || ! -d $patch_dir ]] || find "$patch_dir" -type f | LC_ALL=C sort
	} | xargs --no-run-if-empty -d '\n' cat | sha256sum | cut -d ' ' -f 1
}

patches_unchanged() {
	[[ $(frr_git config patches.digest) == "$(patches_digest)" ]]
}

mark_applied() {
	frr_git update-ref refs/tags/applied HEAD
	frr_git config patches.digest "$(patches_digest)"
}

has_unexported_work() {
	[[ -n $(frr_git status --short --untracked-files=no) ]] || ! same_commit HEAD applied
}

# refuse_to_lose_work REASON: dies if build/frr holds work that patches/ lacks.
refuse_to_lose_work() {
	local edits
	has_ref applied || return 0
	edits=$(frr_git status --short --untracked-files=no)
	[[ -z $edits ]] ||
		die "$1, but $frr_src has uncommitted edits" "$edits" \
			"Set them aside with: git -C $frr_src stash"
	same_commit HEAD applied ||
		die "$1, but $frr_src has commits that are not exported" \
			"$(frr_git log --oneline applied..HEAD)" \
			"Export them with \"make patches\", or set them aside with:" \
			"git -C $frr_src branch saved && git -C $frr_src reset --hard applied"
}
