import type { DetectedExternal, Patch } from "../../recipe/behaviour.ts";
import type { CanonicalPiece, RuntimeRule } from "../../recipe/metadata.ts";
import { formatLocation, TspackError } from "../../system/errors.ts";
import type { CreateRecipeLanguage, DetectionRequest } from "../recipe-language.ts";
import { generalAnswers } from "./general-answers.ts";
import { describeNodes, graphAnswers, graphWithoutRecipes } from "./graph-answers.ts";
import { HostPool } from "./host-pool.ts";
import { PythonHost, type Answers } from "./host.ts";
import { indexRecipes } from "./index-recipes.ts";
import { openPythonSession, withoutNulls } from "./session.ts";

export const pythonLanguage: CreateRecipeLanguage = (languageOptions) => {
  const pool = new HostPool(languageOptions);
  const startHost = (more?: Answers) =>
    new PythonHost(languageOptions, { answers: { ...generalAnswers(languageOptions), ...more } });

  async function withHost<Result>(
    work: (host: PythonHost) => Promise<Result>,
    more?: Answers,
  ): Promise<Result> {
    const host = startHost(more);
    try {
      return await work(host);
    } finally {
      await host.close();
    }
  }

  /** One recipe's fault must not hide what the others find. */
  async function detect(host: PythonHost, { file, paths }: DetectionRequest) {
    try {
      return await host.call<DetectedExternal[]>("detect", file.name, file.path, paths);
    } catch (error) {
      if (!(error instanceof TspackError) || error.code !== "RECIPE_FAILED") throw error;
      const place = formatLocation(error.source ?? { file: file.path });
      languageOptions.warn(
        `Could not look for ${file.name}: ${place}: ${error.message.split("\n")[0]}`,
      );
      return [];
    }
  }

  return {
    close: () => pool.close(),
    index: (files, report) => indexRecipes(files, report, startHost),
    openSession: (options, peers) => openPythonSession(languageOptions, pool, options, peers),
    detect: (requests) =>
      withHost(async (host) => {
        const found: DetectedExternal[] = [];
        for (const request of requests) found.push(...(await detect(host, request)));
        return found;
      }),
    findPatch: async ({ name, path }, sha256) => {
      const all = await withHost((host) => host.call<Patch[]>("dependency_patches", name, path));
      return withoutNulls(all.find((patch) => patch.sha256 === sha256));
    },
    canonicalSource: ({ path }) =>
      withHost((host) => host.call<CanonicalPiece[]>("canonical_source", path)),
    runtimeRules({ name, path }, compiler) {
      const graph = graphWithoutRecipes(compiler, languageOptions);
      const nodes = describeNodes(graph, undefined);
      const work = (host: PythonHost) =>
        host.call<RuntimeRule[]>("runtime_rules", name, path, nodes, compiler.hash);
      return withHost(work, graphAnswers(graph));
    },
    validateValues: ({ name, path }, variant, values) =>
      withHost((host) => host.call<string>("validate_values", name, path, variant, values)),
    acceptsValue: ({ name, path }, variant, value) =>
      withHost((host) => host.call<boolean>("accepts_value", name, path, variant, value)),
  };
};
