# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2034
# The Debian packages that each tool needs, and their installation.

build_packages=(
	autoconf automake bison ccache flex gcc git libc6-dev libcap-dev libelf-dev
	libjson-c-dev libreadline-dev libtool make patch pkgconf python3-dev xz-utils
	# For FRR 10.3
	libprotobuf-c-dev protobuf-c-compiler
)
# Debian 12's libyang is too old for FRR, so there it is built from source.
if is_debian_12; then
	build_packages+=(cmake libpcre2-dev)
else
	build_packages+=(libyang-dev)
fi

demo_packages=(iproute2 iputils-ping tcpdump)
guest_packages=(busybox-static cpio iproute2 kmod procps qemu-system-x86 xz-utils)
topotest_packages=(
	gdb iproute2 iputils-ping kmod net-tools nftables procps psmisc python3-pytest
	python3-pytest-xdist python3-scapy tcpdump traceroute
)
oracle_packages=(python3-networkx python3-pytest)
tool_test_packages=(python3-pytest python3-yaml tshark)
bench_packages=(python3-matplotlib)
profile_packages=(linux-perf)
fuzz_packages=(clang libclang-rt-dev)
deb_packages=(
	build-essential debhelper libc-ares-dev liblua5.3-dev libpam0g-dev librtr-dev libsnmp-dev
	libunwind-dev lua5.3
)
release_packages=(buildah debootstrap python3-pytest python3-sphinx quilt)
lint_packages=(clang-tidy flake8 lua-check mypy perl python3-sphinx shellcheck)
if is_debian_12; then
	lint_packages+=(libyang2-tools)
else
	lint_packages+=(libyang3-tools)
fi

is_installed() {
	[[ $(dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null) == installed* ]]
}

# install_missing PACKAGE...: on other distributions that is left to the user.
install_missing() {
	local package missing=()
	[[ -f /etc/debian_version ]] || return 0
	for package; do
		is_installed "$package" || missing+=("$package")
	done
	((${#missing[@]} > 0)) || return 0

	# Any password prompt comes now, while the output is still on the terminal.
	as_root env true
	# One unreachable third-party source must not stop us; if it matters,
	# the installation fails and says so.
	logged apt-update "Updating the package lists" \
		as_root sh -c 'apt-get update || echo "continuing with the lists at hand"'
	logged apt-install "Installing ${missing[*]}" \
		as_root env DEBIAN_FRONTEND=noninteractive NEEDRESTART_MODE=l \
		apt-get install -y --no-install-recommends --no-remove \
		-o DPkg::Lock::Timeout=300 "${missing[@]}"
}
