import { LANGUAGES } from "../spec/compiler-names.ts";
import { TspackError } from "../system/errors.ts";
import type { InstallTask } from "./install-plan.ts";

/** Characters of a store's path, and why a build cannot have them. */
const OBSTACLES: readonly (readonly [RegExp, string])[] = [
  [/:/, "it separates the folders of PATH and of run paths"],
  [/,/, "it separates the arguments in -Wl,-rpath,FOLDER"],
  [/\s/, "build systems split paths at it"],
  [/[$;&|<>()'"`\\*?[#]/, "make and the shell take it for code"],
];

const TOOLS = [...LANGUAGES, "gmake"];

/** Throws before anything is built. A package without a compiler or make may well cope. */
export function requireUsableStore(root: string, tasks: readonly InstallTask[]): void {
  const usesTools = ({ node, binary }: InstallTask): boolean =>
    !binary &&
    node.edges.some(({ spec, virtuals }) =>
      [spec.name, ...virtuals].some((name) => TOOLS.includes(name)),
    );
  const own = tasks.filter(({ node }) => !node.external);
  const obstacles = own.some(usesTools) ? OBSTACLES : OBSTACLES.slice(0, own.length > 0 ? 1 : 0);
  for (const [pattern, reason] of obstacles) {
    const character = pattern.exec(root)?.[0];
    if (character === undefined) continue;
    const message = `Builds cannot use the store ${root}: its path has ${JSON.stringify(character)}, and ${reason}.`;
    throw new TspackError("UNUSABLE_PATH", message, {
      hint: "Set config:install_tree:root to a path without it. A symbolic link to this folder will do.",
    });
  }
}
