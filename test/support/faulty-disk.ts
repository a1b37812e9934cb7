/* Runs tspack with one folder on a real file system that is full, or mounted read-only. */
import { tspackPath, type Sandbox } from "./sandbox.ts";

const PAGE_BYTES = 4096;

/** The mounts are private to the script, and go when it ends. It needs no privileges. */
function withOwnMounts(sandbox: Sandbox, script: string, folder: string, args: readonly string[]) {
  const unshare = ["--map-current-user", "--keep-caps", "--mount"];
  return sandbox.spawn("unshare", [...unshare, "sh", "-ec", script, "sh", tspackPath, ...args], {
    env: { FOLDER: folder, BENEATH: sandbox.path("beneath") },
  });
}

/** Moves the folder to a tmpfs with room for `pages` more, and moves back what the command left. */
export function onFullDisk(
  sandbox: Sandbox,
  folder: string,
  pages: number,
  args: readonly string[],
) {
  const script = `mkdir -p "$BENEATH"
mount --bind "$FOLDER" "$BENEATH"
mount -t tmpfs -o size=4m,mode=755 tmpfs "$FOLDER"
cp -a "$BENEATH/." "$FOLDER"
cat /dev/zero > "$FOLDER/filler" 2> /dev/null || truncate -s -${pages * PAGE_BYTES} "$FOLDER/filler"
status=0; "$@" || status=$?
rm "$FOLDER/filler"
find "$BENEATH" -mindepth 1 -delete
cp -a "$FOLDER/." "$BENEATH"
exit $status`;
  return withOwnMounts(sandbox, script, folder, args);
}

export function onReadOnlyDisk(sandbox: Sandbox, folder: string, args: readonly string[]) {
  return withOwnMounts(sandbox, 'mount --bind -o ro "$FOLDER" "$FOLDER"; exec "$@"', folder, args);
}
