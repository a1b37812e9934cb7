#!/bin/sh
# Puts into npm's cache what installing the package needs, so that the packaging tests stay offline.
set -eu
cd "$(dirname "$0")/.."

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp package.json package-lock.json .npmrc "$work"
cd "$work"
npm ci --silent --ignore-scripts --no-audit
rm -r node_modules package-lock.json
npm install --silent --ignore-scripts --no-audit --omit=dev

marker=${XDG_CACHE_HOME:-$HOME/.cache}/tspack-tests/npm-cache-filled
mkdir -p "${marker%/*}"
touch "$marker"
