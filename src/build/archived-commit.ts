import { isFullCommit } from "../system/git.ts";

const REF_FILE = /^(?:\.\/)?(?:[^/]+\/)?\.git\/(HEAD|packed-refs|refs\/heads\/.+)$/;

/** The commit that an archived checkout is at, read without unpacking it and without git. */
export async function archivedCommit(archive: string): Promise<string | undefined> {
  const { list } = await import("tar");
  const files = new Map<string, string>();
  await list({
    file: archive,
    onReadEntry(entry) {
      const name = REF_FILE.exec(entry.path)?.[1];
      if (name) entry.on("data", (data) => files.set(name, (files.get(name) ?? "") + String(data)));
    },
    // What is no archive holds no commit.
  }).catch(() => files.clear());
  const head = files.get("HEAD")?.trim() ?? "";
  const branch = /^ref: (.*)/.exec(head)?.[1];
  const packed = files
    .get("packed-refs")
    ?.split("\n")
    .find((line) => line.endsWith(` ${branch}`));
  const commit = branch ? (files.get(branch)?.trim() ?? packed?.split(" ")[0]) : head;
  return commit && isFullCommit(commit) ? commit : undefined;
}
