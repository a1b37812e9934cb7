import { dirname } from "node:path";
import type { Variables } from "../shell/modification.ts";
import { captureProcess } from "../system/process.ts";
import type { DetectedExternal } from "./behaviour.ts";
import type { DetectionTools } from "./context.ts";
import type { Detection } from "./definition.ts";

const PATIENCE_MILLISECONDS = 20_000;

/** A `detection.version` that runs the program and takes the first group of `pattern`. */
export function versionFromOutput(
  pattern: RegExp,
  args: readonly string[] = ["--version"],
): Detection["version"] {
  return async (path, { output }) => pattern.exec(await output(path, args))?.[1];
}

function toolsFor(variables: Variables): DetectionTools {
  return {
    output: (program, args) =>
      captureProcess(program, args, {
        variables: { ...variables, LC_ALL: "C" },
        signal: AbortSignal.timeout(PATIENCE_MILLISECONDS),
      }).then(
        ({ stdout, stderr }) => stdout + stderr,
        () => "",
      ),
  };
}

function prefixAbove(path: string): string {
  const above = /^(.*)\/(?:s?bin|lib(?:64)?(?:\/[^/]+)?)\/[^/]+$/.exec(path);
  return above ? above[1] || "/" : dirname(path);
}

/** The installations of package `name` among some files, in the order of those files. */
export async function detectInstallations(
  name: string,
  detection: Detection,
  paths: readonly string[],
  variables: Variables,
): Promise<DetectedExternal[]> {
  const tools = toolsFor(variables);
  const versions = await Promise.all(paths.map(async (path) => detection.version(path, tools)));
  const groups = new Map<string, { version: string; prefix: string; paths: string[] }>();
  paths.forEach((path, index) => {
    const [version, prefix] = [versions[index], prefixAbove(path)];
    if (!version) return;
    const key = `${version} ${prefix}`;
    if (!groups.get(key)?.paths.push(path)) groups.set(key, { version, prefix, paths: [path] });
  });
  const found: DetectedExternal[] = [];
  for (const group of groups.values()) {
    const installation = detection.describe ? await detection.describe(group.paths, tools) : {};
    if (!installation) continue;
    const { variants = "", prefix = group.prefix, extraAttributes } = installation;
    const spec = `${name}@${group.version} ${variants}`.trim();
    if (found.some((other) => other.spec === spec && other.prefix === prefix)) continue;
    found.push({ spec, prefix, ...(extraAttributes && { extraAttributes }) });
  }
  return found;
}
