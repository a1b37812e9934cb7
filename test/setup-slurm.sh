#!/bin/sh
# Unpacks Debian's Slurm and munge. Installing them would add users and start system services.
set -eu

tools=${XDG_CACHE_HOME:-$HOME/.cache}/tspack-tests
[ -d "$tools/slurm" ] && exit
mkdir -p "$tools"
work=$(mktemp -d "$tools/unpacking.XXXXXX")
trap 'rm -rf "$work"' EXIT
cd "$work"

apt-get download munge slurm-client slurm-wlm-basic-plugins slurmctld slurmd
for archive in *.deb; do dpkg -x "$archive" slurm; done
mv -T slurm "$tools/slurm"
