import { expect } from "vitest";
import type { Sandbox } from "./sandbox.ts";

/** Runs buildah on storage of the sandbox's own, insists that it succeeds, and returns its output. */
export function buildahIn(sandbox: Sandbox) {
  async function buildah(...args: string[]): Promise<string> {
    const storage = ["--root", sandbox.path("storage"), "--runroot", sandbox.path("run")];
    const { exitCode, stdout, stderr } = await sandbox.spawn(
      "buildah",
      [...storage, "--storage-driver", "vfs", ...args],
      { env: { BUILDAH_ISOLATION: "chroot" } },
    );
    expect(exitCode, `${stdout}\n${stderr}`).toBe(0);
    return stdout;
  }

  /** Makes a local image of a folder in the sandbox. */
  async function imageOf(folder: string, name = folder): Promise<void> {
    const container = await buildah("from", "scratch");
    await buildah("copy", container, sandbox.path(folder), "/");
    await buildah("commit", "--rm", container, name);
  }
  return { buildah, imageOf };
}
