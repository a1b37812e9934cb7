import { release } from "node:os";
import { activeLocationOf } from "../../context/active-environment.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { storeOf } from "../../context/store.ts";
import { findPython } from "../../system/find-python.ts";
import { configuredSources, needsCloning } from "../../repo/repository-source.ts";
import { detectHost } from "../../spec/host.ts";
import { countOf } from "../../system/count-of.ts";
import { messageOf } from "../../system/errors.ts";
import { runGit } from "../../system/git.ts";
import { captureProcess } from "../../system/process.ts";
import { version } from "../../system/version.build-time.ts";

interface Finding {
  readonly key: string;
  readonly title: string;
  readonly find: (context: Context) => string | Promise<string>;
}

/** Names and commits only: a report gets published, and an address may hold a password. */
async function repositories(context: Context): Promise<string> {
  const described = configuredSources(configOf(context)).map(async (source) => {
    if (needsCloning(source)) return `${source.name} (not fetched)`;
    const options = { variables: context.variables };
    const commit = await runGit(source.directory, ["rev-parse", "HEAD"], options).then(
      ({ stdout }) => ` (${stdout.slice(0, 12)})`,
      () => "",
    );
    return source.name + commit;
  });
  return (await Promise.all(described)).join(", ") || "none";
}

async function pythonVersion({ variables }: Context): Promise<string> {
  const { stdout } = await captureProcess(findPython(variables), ["--version"], { variables });
  return stdout.replace("Python", "").trim();
}

function platform(): string {
  const { platform, os, target } = detectHost();
  return `${platform}-${os}-${target}`;
}

export const FINDINGS: readonly Finding[] = [
  { key: "tspack", title: "tspack", find: () => version },
  { key: "node", title: "Node", find: () => process.versions.node },
  { key: "python", title: "Python", find: pythonVersion },
  { key: "platform", title: "Platform", find: platform },
  { key: "kernel", title: "Kernel", find: () => release() },
  { key: "repositories", title: "Repositories", find: repositories },
  {
    key: "scopes",
    title: "Config scopes",
    find: (context) =>
      configOf(context)
        .scopes.map(({ name }) => name)
        .join(", "),
  },
  {
    key: "store",
    title: "Store",
    find: (context) => countOf(storeOf(context).records().length, "package"),
  },
  {
    key: "environment",
    title: "Environment",
    find: (context) => activeLocationOf(context)?.name ?? "none",
  },
];

/** The report is wanted most when something is broken, so each failure is only a line in it. */
export async function findingText({ find }: Finding, context: Context): Promise<string> {
  try {
    return await find(context);
  } catch (error) {
    return `not available (${messageOf(error).split("\n")[0]})`;
  }
}
