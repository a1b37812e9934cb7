/* The outside programs that some feature needs. */
import coerce from "semver/functions/coerce.js";
import satisfies from "semver/functions/satisfies.js";
import { findOnPath } from "../repo/detection/search-paths.ts";
import type { Variables } from "../shell/modification.ts";
import { captureProcess } from "../system/process.ts";

export interface Tool {
  readonly name: string;
  /** Any one of them will do. */
  readonly programs: readonly string[];
  readonly purpose: string;
  /** The versions that will do, as a semver range. */
  readonly versions?: string;
  /** Whether nearly every build needs it. */
  readonly isCore?: boolean;
  /** Absent for a compiler, which would need one to be built. */
  readonly recipe?: string;
  /** The system package that has it, where that is not `name`. */
  readonly packages?: Readonly<Record<string, string>>;
}

export const TOOLS: readonly Tool[] = [
  {
    name: "compiler",
    programs: ["cc", "gcc", "clang", "icx", "nvc"],
    purpose: "build from source",
    isCore: true,
    packages: { "apt-get": "build-essential", brew: "gcc", other: "gcc gcc-c++" },
  },
  {
    name: "make",
    programs: ["make", "gmake"],
    purpose: "run most builds",
    isCore: true,
    recipe: "gmake",
  },
  { name: "patch", programs: ["patch"], purpose: "patch sources", isCore: true, recipe: "patch" },
  { name: "git", programs: ["git"], purpose: "fetch repositories", recipe: "git" },
  {
    name: "python3",
    programs: ["python3"],
    purpose: "use package.py recipes",
    versions: ">=3.6",
    recipe: "python",
  },
  {
    name: "xz",
    programs: ["xz"],
    purpose: "unpack .xz archives",
    recipe: "xz",
    packages: { "apt-get": "xz-utils" },
  },
  {
    name: "abidiff",
    programs: ["abidiff"],
    purpose: "compare the types in libraries",
    recipe: "libabigail",
    packages: { "apt-get": "abigail-tools", zypper: "libabigail-tools", other: "libabigail" },
  },
];

export function locateTool({ programs }: Tool, variables: Variables): string | undefined {
  return programs.map((program) => findOnPath(program, variables)).find(Boolean);
}

export interface ToolState {
  readonly tool: Tool;
  /** Absent if the tool is missing or unfit. */
  readonly path?: string;
  readonly problem?: string;
}

export async function checkTool(tool: Tool, variables: Variables): Promise<ToolState> {
  const path = locateTool(tool, variables);
  if (path === undefined) return { tool, problem: "MISSING" };
  if (tool.versions === undefined) return { tool, path };
  const version = await captureProcess(path, ["--version"], { variables }).then(
    ({ stdout, stderr }) => coerce(stdout + stderr)?.version,
    () => undefined,
  );
  if (version !== undefined && satisfies(version, tool.versions)) return { tool, path };
  return { tool, problem: `${path} is ${version ?? "broken"}, not ${tool.versions}` };
}

/** How to get a tool, with this system's package manager if it can be told. */
export function adviceFor({ name, recipe, packages }: Tool, variables: Variables): string {
  const manager = ["apt-get", "dnf", "yum", "zypper", "brew"].find((one) =>
    findOnPath(one, variables),
  );
  const wanted = packages?.[manager ?? "other"] ?? packages?.other ?? name;
  const bySystem = manager
    ? `run \`${manager} install ${wanted}\``
    : `install your system's ${wanted}`;
  return recipe ? `${bySystem}, or run \`tspack bootstrap now\`` : bySystem;
}
