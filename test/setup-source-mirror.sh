#!/bin/sh
# Fills a local mirror with the upstream archives that the tests build, from Debian's source packages.
set -eu

tool=$(dirname "$0")/../../shared/tools/source-mirror
mirror=${XDG_CACHE_HOME:-$HOME/.cache}/tspack-tests/source-mirror
[ -x "$tool" ] || exit 0
"$tool" "$mirror" gflags@2.2.2 glog@0.6.0 libmd@1.0.4 libbsd@0.11.7
touch "$mirror/filled"
