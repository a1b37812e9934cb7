import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import * as yaml from "yaml";
import { packageRoot } from "../system/package-root.ts";
import { parseYaml } from "./yaml/parse.ts";

const directory = join(packageRoot, "etc", "spack", "defaults");

/** Each file's parsed tree by its path below the folder, as JSON to be read only when asked for. */
export const factorySettings: Readonly<Record<string, string>> = Object.fromEntries(
  readdirSync(directory, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".yaml"))
    .map((name) => {
      const root = parseYaml(readFileSync(join(directory, name), "utf8"), name, yaml);
      return [
        name,
        JSON.stringify(root, (key, value: unknown) => (key === "span" ? undefined : value)),
      ];
    }),
);
