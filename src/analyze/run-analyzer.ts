import { existsSync, mkdirSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Hooks } from "../install/hooks.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { projectedPrefix } from "../store/layout.ts";
import { removeEmptyParents, removeTree } from "../store/prefix-files.ts";
import { temporarySibling } from "../system/atomic-file.ts";
import { hasErrorCode, TspackError } from "../system/errors.ts";
import { privateAccessOf, restrictAccess } from "../system/private-files.ts";
import type { Analyzer, Subject } from "./analyzer.ts";

export interface AnalysisRequest extends Omit<Subject, "folder"> {
  /** The folder of all results. */
  readonly root: string;
  readonly overwrite: boolean;
  readonly hooks: Hooks;
}

export type Analysis =
  | { readonly status: "empty" }
  /** "kept" is from an earlier run. `folder` holds `resultPath` and the files that go with it. */
  | { readonly status: "saved" | "kept"; readonly folder: string; readonly resultPath: string };

const resultName = ({ name }: Analyzer): string =>
  `spack-analyzer-${name.replaceAll("_", "-")}.json`;

/** Always the default layout, whose hash keeps packages apart whatever the store's projections. */
const folderOf = (root: string, node: ConcreteSpec, { name }: Analyzer): string =>
  join(projectedPrefix(node, root, {}), name);

function moveIntoPlace(fresh: string, folder: string, replaces: boolean): void {
  const old = temporarySibling(folder);
  try {
    if (replaces) renameSync(folder, old);
    renameSync(fresh, folder);
  } catch (error) {
    // Another process has just saved the same.
    if (!hasErrorCode(error, "ENOTEMPTY", "ENOENT")) throw error;
  }
  removeTree(old);
}

/** A result's folder appears whole or not at all, and a failure leaves the earlier one as it was. */
export async function runAnalyzer(analyzer: Analyzer, request: AnalysisRequest): Promise<Analysis> {
  const { root, overwrite, hooks, ...subject } = request;
  const { node, prefix, signal } = subject;
  const folder = folderOf(root, node, analyzer);
  const resultPath = join(folder, resultName(analyzer));
  const exists = existsSync(resultPath);
  if (exists && !overwrite) return { status: "kept", folder, resultPath };
  if (!exists && existsSync(folder) && readdirSync(folder).length > 0) {
    throw new TspackError("FOLDER_IN_USE", `${folder} holds files, but no result. Move them away.`);
  }
  const fresh = temporarySibling(folder);
  mkdirSync(fresh, { recursive: true });
  const access = privateAccessOf(prefix);
  if (access) restrictAccess(fresh, access);
  try {
    const result = (await analyzer.run({ ...subject, folder: fresh })) ?? null;
    if (result === null && readdirSync(fresh).length === 0) {
      if (exists) removeTree(folder);
      return { status: "empty" };
    }
    writeFileSync(join(fresh, resultName(analyzer)), `${JSON.stringify(result, null, 2)}\n`);
    moveIntoPlace(fresh, folder, exists);
    const details = { analyzer: analyzer.name, resultPath, result };
    await hooks.run({ name: "on_analyzer_save", spec: node, prefix, ...details }, signal);
    return { status: "saved", folder, resultPath };
  } finally {
    removeTree(fresh);
    removeEmptyParents(fresh, root);
  }
}
