/* Compute nodes are often offline, so the submitting host gets whatever a job would download. */
import { chmodSync, mkdirSync, statSync } from "node:fs";
import { copyFile } from "node:fs/promises";
import { join } from "node:path";
import pLimit from "p-limit";
import { developmentPath } from "../../build/development-path.ts";
import { fetchFile, type FetchContext } from "../../build/fetch-file.ts";
import { downloadsOf, MirrorFiller } from "../../build/fill-mirror.ts";
import { WRAPPER_PACKAGE } from "../../build/install-wrapper.ts";
import { isPrivate } from "../../build/permissions.ts";
import { mirrorPaths } from "../../build/source-mirrors.ts";
import type { RecipeSession } from "../../recipe/behaviour.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { BinarySupply } from "../binary-supply.ts";
import type { Installer } from "../install-node.ts";
import type { InstallTask } from "../install-plan.ts";
import type { JobFolder } from "./job-folder.ts";

const FETCHES_AT_ONCE = 6;

/** The others are only recorded, copied from a build spec, or made from tspack's own files. */
export const isCompiled = ({ external, buildSpec, name }: ConcreteSpec): boolean =>
  !external && !buildSpec && name !== WRAPPER_PACKAGE;

export class JobInputs {
  readonly #fetching = pLimit(FETCHES_AT_ONCE);
  #session: RecipeSession | undefined;

  constructor(
    private readonly installer: Installer,
    private readonly binaries: BinarySupply | undefined,
  ) {}

  async gather(task: InstallTask, folder: JobFolder, signal: AbortSignal): Promise<void> {
    folder.removeInputs();
    mkdirSync(folder.inputs, { recursive: true });
    // It stands in for the stage. Only those who share the store may follow a public package's job.
    const allowed = isPrivate(this.installer.settings.permissionsOf(task.node.name))
      ? 0o7700
      : 0o7770;
    const { mode, uid } = statSync(folder.path);
    if (uid === process.geteuid?.()) chmodSync(folder.path, mode & allowed);
    if (task.binary && this.binaries) {
      await this.binaries.withArchive(task, (archive) => copyFile(archive, folder.archivePath));
    } else if (isCompiled(task.node) && !this.installer.options.fake) {
      await this.#fetching(() => this.#fetchSources(task, folder.inputs, signal));
    }
  }

  async close(): Promise<void> {
    await this.#session?.close();
  }

  async #fetchSources(task: InstallTask, mirror: string, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    const { node } = task;
    const { roots, settings, store, openSession, report, warn } = this.installer;
    const { variables } = settings;
    this.#session ??= openSession({ roots, variables, prefixOf: (one) => store.prefixOf(one) });
    const plan = await (await this.#session.behaviourOf(node)).sources();
    const downloads = downloadsOf(
      developmentPath(node) ? { ...plan, main: undefined } : plan,
      node,
    );
    if (downloads.length > 0) report({ kind: "activity", task, activity: "fetching" });
    const context: FetchContext = {
      settings,
      signal,
      warn,
      note: (message) => report({ kind: "output", task, output: `==> ${message}\n` }),
      onProgress: (receivedBytes, totalBytes) =>
        report({ kind: "download", task, receivedBytes, totalBytes }),
    };
    const filler = new MirrorFiller(mirror, context);
    for (const { source, name } of downloads) {
      if (source.kind !== "url") {
        await filler.add({ source, name });
        continue;
      }
      // Unlike the filler, this adds to the source cache, so that a second try downloads nothing.
      const { byContent, byName } = mirrorPaths(source, name);
      await fetchFile(source, name, join(mirror, byContent ?? byName), context);
    }
  }
}
