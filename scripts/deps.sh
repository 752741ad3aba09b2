#!/bin/sh
# Installs COIN-OR CLP, pkg-config and a C compiler, unless they are there.
# With arguments, it installs those of these Debian packages that are missing. It upgrades nothing.
set -eu

has() { command -v "$1" >/dev/null 2>&1; }
run() {
	echo "deltatank: running: $*" >&2
	"$@"
}

sudo=
[ "$(id -u)" -eq 0 ] || sudo=sudo
apt_install() {
	missing=
	for package in "$@"; do
		dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing="$missing $package"
	done
	if [ -n "$missing" ]; then
		run $sudo apt-get update
		# shellcheck disable=SC2086 # the list is meant to split
		run $sudo apt-get install -y --no-upgrade --no-install-recommends $missing
	fi
}

if [ $# -gt 0 ]; then
	if ! has apt-get; then
		echo "deltatank: install what Debian calls $*" >&2
		exit 1
	fi
	apt_install "$@"
	exit 0
fi
if ! has go; then
	echo "deltatank: install Go 1.26 or later first: https://go.dev/dl" >&2
	exit 1
fi
if has cc && has pkg-config && pkg-config --exists clp; then
	exit 0
fi

echo "deltatank: COIN-OR CLP or a C toolchain is missing." >&2
if has apt-get; then
	apt_install coinor-libclp-dev pkg-config g++
elif has dnf; then
	run $sudo dnf install -y coin-or-Clp-devel pkgconf-pkg-config gcc-c++
elif has brew; then
	run brew install clp pkgconf
else
	echo "deltatank: install CLP with its headers, pkg-config and a C compiler, so that 'pkg-config clp' succeeds." >&2
	exit 1
fi
