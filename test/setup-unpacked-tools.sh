#!/bin/sh
# Unpacks the Debian packages that the tests need but that must not be installed. Lmod conflicts with
# environment-modules, and docker-registry would start a service on every network interface.
set -eu

tools=${XDG_CACHE_HOME:-$HOME/.cache}/tspack-tests
mkdir -p "$tools"
work=$(mktemp -d "$tools/unpacking.XXXXXX")
trap 'rm -rf "$work"' EXIT
cd "$work"

for package in lmod docker-registry; do
  [ -d "$tools/$package" ] && continue
  apt-get download "$package"
  dpkg -x "$package"_*.deb "$package"
  if [ "$package" = lmod ]; then
    grep -rIlZ /usr/share/lmod lmod | xargs -0 sed -i "s|/usr/share/lmod|$tools/lmod&|g"
  fi
  mv -T "$package" "$tools/$package"
done
