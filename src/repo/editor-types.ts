/* Lets an editor check package.ts files, though their repository is no npm project. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { writeFileAtomic } from "../system/atomic-file.ts";
import { packageRoot } from "../system/package-root.ts";

/** Holds the paths of this installation, so that the tsconfig.json beside it can be shared. */
const LOCAL_FOLDER = ".tspack";
export const LOCAL_SETTINGS = `./${LOCAL_FOLDER}/tsconfig.json`;

const firstPresent = (...paths: string[]): string =>
  paths.map((path) => join(packageRoot, path)).find(existsSync) ?? join(packageRoot, paths[0]);

function localSettings(): object {
  // A checkout that has not been packed has the sources in place of declarations.
  const api = firstPresent("dist/types/recipe/api.d.ts", "src/recipe/api.ts");
  return {
    compilerOptions: {
      strict: true,
      target: "es2023",
      lib: ["es2023"],
      module: "preserve",
      allowImportingTsExtensions: true,
      skipLibCheck: true,
      noEmit: true,
      paths: { "tspack/recipe": [api] },
      typeRoots: [firstPresent("dist/types/ambient", "node_modules/@types")],
      types: ["node"],
    },
  };
}

function writeJson(path: string, value: object): void {
  writeFileAtomic(path, `${JSON.stringify(value, null, 2)}\n`, { durable: false });
}

/** Returns the repository's tsconfig.json. One that is already there is left as it is. */
export function writeEditorTypes(root: string): string {
  writeFileAtomic(join(root, LOCAL_FOLDER, ".gitignore"), "*\n", { durable: false });
  writeJson(join(root, LOCAL_SETTINGS), localSettings());
  const shared = join(root, "tsconfig.json");
  if (!existsSync(shared)) writeJson(shared, { extends: LOCAL_SETTINGS });
  return shared;
}
