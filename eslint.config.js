import js from "@eslint/js";
import importX from "eslint-plugin-import-x";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

/** A folder of src/ imports only from the rows above its own. See docs/architecture.md. */
const layers = [
  ["system"],
  ["spec", "elf", "sat"],
  ["config", "shell"],
  ["recipe"],
  ["repo", "store"],
  ["concretize", "build", "buildcache", "abi", "modules", "view"],
  ["install", "packaging"],
  ["environment", "container", "analyze", "monitor"],
  ["ci", "graph"],
  ["context"],
  ["operations"],
  ["cli", "api"],
];

/** V8 puts such a function straight among its old objects, where it keeps a finished solve alive. */
const storedFunction = {
  selector: "AssignmentExpression[left.type=MemberExpression] > ArrowFunctionExpression.right",
  message: "Pass the function as an argument: assigned like this, it slows garbage collection.",
};
const solverFolders = ["sat", "concretize"];

const layerRules = layers.flatMap((row, index) =>
  row.map((folder) => {
    const forbidden = layers
      .slice(index)
      .flat()
      .filter((other) => other !== folder);
    const regex = `^(\\.\\./)+(${forbidden.join("|")})/`;
    const message = `src/${folder} may import only from the layers above it.`;
    const selector = `ImportExpression[source.value=/${regex.replaceAll("/", "\\x2F")}/]`;
    return {
      files: [`src/${folder}/**`],
      rules: {
        "no-restricted-imports": ["error", { patterns: [{ regex, message }] }],
        "no-restricted-syntax": [
          "error",
          { selector, message },
          ...(solverFolders.includes(folder) ? [storedFunction] : []),
        ],
      },
    };
  }),
);

const onlyTheCommandLine = ["exit", "stdout", "stderr"].map((property) => ({
  object: "process",
  property,
  message: "Only src/cli prints, prompts or exits.",
}));

export default defineConfig(
  { ignores: ["dist", "coverage", "test/**/fixtures"] },
  js.configs.recommended,
  typescript.configs.recommended,
  { rules: { "no-undef": "off", eqeqeq: "error" } },
  {
    files: ["src/**", "repos/**/*.ts", "scripts/**/*.ts"],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "@typescript-eslint/no-floating-promises": "error",
      "@typescript-eslint/no-unsafe-assignment": "error",
      "@typescript-eslint/no-unsafe-member-access": "error",
      "@typescript-eslint/no-unsafe-return": "error",
    },
  },
  {
    files: ["src/**"],
    ignores: ["src/cli/**"],
    rules: { "no-console": "error", "no-restricted-properties": ["error", ...onlyTheCommandLine] },
  },
  {
    // Imports of types alone do not count: they are gone when the code runs.
    files: ["src/**"],
    plugins: { "import-x": importX },
    settings: {
      "import-x/extensions": [".ts", ".tsx"],
      "import-x/resolver-next": [importX.createNodeResolver()],
    },
    rules: { "import-x/no-cycle": ["error", { ignoreExternal: true }] },
  },
  layerRules,
);
