#!/bin/sh
# Unpacks Debian's Lmod for the tests. Its package conflicts with environment-modules, so only one
# of the two can be installed. It needs test/debian-packages/modules.txt and apt's package lists.
set -eu

folder=${XDG_CACHE_HOME:-$HOME/.cache}/tspack-tests/lmod
[ -x "$folder/usr/share/lmod/lmod/libexec/lmod" ] && exit 0

mkdir -p "${folder%/*}"
work=$(mktemp -d "$folder.XXXXXX")
trap 'rm -rf "$work"' EXIT
cd "$work"
apt-get download lmod
dpkg -x lmod_*.deb unpacked
grep -rIlZ /usr/share/lmod unpacked | xargs -0 sed -i "s|/usr/share/lmod|$folder&|g"
mv -T unpacked "$folder"
