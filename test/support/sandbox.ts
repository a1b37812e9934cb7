import { execa } from "execa";
import { cpSync, mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { packageRoot } from "../../src/system/package-root.ts";
import { makeScratch, removeScratch, writeFiles } from "./scratch.ts";

export const tspackPath = join(packageRoot, "bin", "tspack");

export interface RunOptions {
  env?: Record<string, string | undefined>;
  cwd?: string;
  input?: string;
}

/** A throwaway user: a home folder (with `.spack` as the user scope) and an empty instance. */
export class Sandbox {
  readonly root = makeScratch();
  readonly instance = join(this.root, "instance");
  readonly env: Record<string, string> = {
    PATH: `${dirname(process.execPath)}:/usr/bin:/bin`,
    HOME: this.root,
    TMPDIR: join(this.root, "tmp"),
    TSPACK_HOME: this.instance,
    SPACK_SYSTEM_CONFIG_PATH: join(this.root, "system-config"),
    // Shared between sandboxes: it holds only the launcher's compiled code.
    XDG_CACHE_HOME: join(packageRoot, "dist", "test-cache"),
    LANG: "C.UTF-8",
  };

  /** With `warm`, the user scope has what an earlier solve left there: see warm-home.ts. */
  constructor({ warm = true } = {}) {
    mkdirSync(this.env.TMPDIR);
    const scope = process.env.TSPACK_TEST_WARM_SCOPE;
    if (warm && scope) cpSync(scope, this.path(".spack"), { recursive: true });
  }

  path(...parts: string[]): string {
    return join(this.root, ...parts);
  }

  write(files: Record<string, string | Uint8Array>): void {
    writeFiles(this.root, files);
  }

  /** Starts any program as this user. The result never rejects: look at `exitCode`. */
  spawn(program: string, args: readonly string[], { env, cwd, input }: RunOptions = {}) {
    return execa(program, args, {
      cwd: cwd ?? this.root,
      env: { ...this.env, ...env },
      extendEnv: false,
      input: input ?? "",
      reject: false,
    });
  }

  /** Runs tspack, whatever its exit status. */
  attempt(args: readonly string[], options?: RunOptions) {
    return this.spawn(tspackPath, args, options);
  }

  /** Runs tspack, insists that it succeeds, and returns its standard output. */
  async tspack(...args: string[]): Promise<string> {
    const { exitCode, stdout, stderr } = await this.attempt(args);
    if (exitCode !== 0)
      throw new Error(`tspack ${args.join(" ")} exited ${exitCode}\n${stdout}\n${stderr}`);
    return stdout;
  }

  remove(): void {
    removeScratch(this.root);
  }
}
