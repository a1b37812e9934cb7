#!/bin/sh
# Makes the command tspack in an image that is being built, and spack unless the image has it.
# Arguments: tspack's folder, and the folder of a Node.js for images without a recent one.
set -eu
root=$1
is_recent='const [a, b] = process.versions.node.split(".").map(Number); process.exit(a * 1000 + b < 20019 ? 1 : 0)'

for node in "$(command -v node || true)" "$2/bin/node"; do
  if [ -n "$node" ] && "$node" -e "$is_recent" 2>/dev/null; then
    mkdir -p /usr/local/bin
    printf '#!/bin/sh\nexec "%s" "%s/bin/tspack" "$@"\n' "$node" "$root" >/usr/local/bin/tspack
    chmod 755 /usr/local/bin/tspack
    if ! command -v spack >/dev/null; then
      printf '#!/bin/sh\nTSPACK_NAME=spack exec /usr/local/bin/tspack "$@"\n' >/usr/local/bin/spack
      chmod 755 /usr/local/bin/spack
    fi
    exec /usr/local/bin/tspack --version
  fi
done

echo "Error: tspack needs Node.js 20.19 or newer, and the copy brought along does not run here." >&2
echo "Install Node.js in the build image." >&2
exit 1
