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
export function temporarySandbox(files: Record<string, string | Uint8Array> = {}): Sandbox {
  const sandbox = new Sandbox();
  onTestFinished(() => sandbox.remove());
  sandbox.write(files);
  return sandbox;
}
