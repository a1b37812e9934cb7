#!/bin/sh
# Fills a local mirror with the archives that the `upgrade` benchmark builds, from Debian's source packages.
set -eu

mirror=${XDG_CACHE_HOME:-$HOME/.cache}/tspack-tests/upgrade-mirror
"$(dirname "$0")/../../../shared/tools/source-mirror" "$mirror" povray@3.7.0.10 advancecomp@2.5 \
  fastjar@0.98 filtlong@0.2.1 flash@1.2.11 id3lib@3.8.3 perl-perlio-gzip@0.20 seqprep@1.3.2 wtdbg2@2.5
# Debian repacks zlib's own archive. POV-Ray's has an untouched copy.
tar -xf "$mirror"/_source-cache/archive/*/7bee83d9*.tar.gz -C "$mirror" --strip-components 2 povray-3.7.0.10/libraries/zlib
touch "$mirror/filled"
