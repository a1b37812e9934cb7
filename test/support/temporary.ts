import { onTestFinished } from "vitest";
import { Sandbox } from "./sandbox.ts";
import { makeScratch, removeScratch, writeFiles } from "./scratch.ts";

/** A folder that lasts for the current test. */
export function temporaryDirectory(files: Record<string, string | Uint8Array> = {}): string {
  const directory = makeScratch();
  onTestFinished(() => removeScratch(directory));
  writeFiles(directory, files);
  return directory;
}

/** A sandbox that lasts for the current test. */
export function temporarySandbox(
  files: Record<string, string | Uint8Array> = {},
  options?: { warm: boolean },
): Sandbox {
  const sandbox = new Sandbox(options);
  onTestFinished(() => sandbox.remove());
  sandbox.write(files);
  return sandbox;
}

/** The same for a user who has never run tspack: no caches, and no compilers on record. */
export const firstRunSandbox = (files?: Record<string, string | Uint8Array>): Sandbox =>
  temporarySandbox(files, { warm: false });
