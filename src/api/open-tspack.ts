import { resolve } from "node:path";
import { toValue } from "../config/yaml/tree.ts";
import { withBootstrappedTools } from "../context/bootstrapped-tools.ts";
import { configOf } from "../context/config.ts";
import type { Closable, Context } from "../context/context.ts";
import { openContext } from "../context/open-context.ts";
import { reposAboutPackage } from "../context/repos.ts";
import { specsFromArguments } from "../operations/concretize/parse-request.ts";
import { solveArguments } from "../operations/concretize/preview.ts";
import { concretizeEnvironment } from "../operations/environment/concretize.ts";
import { describeOutcome } from "../operations/install/describe-outcome.ts";
import { install } from "../operations/install/install.ts";
import { documentOf } from "../operations/query/config.ts";
import { findPackages, nodesAsJson } from "../operations/query/find.ts";
import { recipeFor, recipeRecord } from "../operations/query/recipe-record.ts";
import { uninstallPackages } from "../operations/uninstall/uninstall.ts";
import { load } from "../operations/use/load.ts";
import { parseSpec } from "../spec/parse.ts";
import { specToJson } from "../spec/spec-json.ts";
import { fromSystemError } from "../system/from-system-error.ts";
import { checkOptions, wordsOf } from "./check-options.ts";
import { eventReporter } from "./event-reporter.ts";
import type { CallOptions, Tspack, TspackEvent, TspackOptions } from "./types.ts";

/** A context lasts for one call, so that no call answers from what an earlier one has read. */
function contextFor(
  options: TspackOptions,
  controller: AbortController,
  signal: AbortSignal,
  closeAtEnd: Context["closeAtEnd"],
): Context {
  const {
    environment,
    variables = {},
    workingDirectory = "/",
    scopes = [],
    config = [],
    onEvent,
  } = options;
  async function send(event: TspackEvent): Promise<void> {
    try {
      await onEvent?.(event);
    } catch (error) {
      controller.abort(error);
    }
  }
  return {
    settings: {
      environment: typeof environment === "string" ? { name: environment } : environment,
      scopes,
      assignments: config,
    },
    variables,
    workingDirectory,
    reporter: eventReporter((event) => void send(event)),
    includeFetches: { isFetching: false, outcomes: new Map() },
    async interruptible(work) {
      signal.throwIfAborted();
      return work(signal);
    },
    computing: (work) => work(),
    closeAtEnd,
  };
}

/** Gives the operations of the command line to a program. It rejects if the config or the environment cannot be opened. */
export async function openTspack(given: TspackOptions = {}): Promise<Tspack> {
  checkOptions("openTspack", given);
  const options = {
    ...given,
    variables: { ...(given.variables ?? process.env) },
    workingDirectory: resolve(given.workingDirectory ?? "."),
  };

  /** The result goes through JSON, so that it is exactly what `--json` prints. */
  async function call<Result>(
    name: keyof Tspack,
    asked: CallOptions,
    work: (context: Context) => unknown,
    changes = name === "install" || name === "uninstall",
  ): Promise<Result> {
    checkOptions(name, asked);
    const controller = new AbortController();
    const signal = AbortSignal.any([controller.signal, ...(asked.signal ? [asked.signal] : [])]);
    const opened: Closable[] = [];
    try {
      signal.throwIfAborted();
      const given = contextFor(options, controller, signal, (one) => opened.push(one));
      const context = await openContext(given, { changes });
      const result = await work(context);
      controller.signal.throwIfAborted();
      return JSON.parse(JSON.stringify(result)) as Result;
    } catch (error) {
      throw signal.aborted ? signal.reason : (fromSystemError(error) ?? error);
    } finally {
      for (const one of opened) await one.close();
    }
  }

  await call("config", {}, (context) => configOf(context).scopes.length);
  return {
    async concretize(specs, asked = {}) {
      const words = wordsOf(specs);
      const solve = async (context: Context): Promise<unknown> => {
        const { fresh, deprecated, force } = asked;
        const choice = { fresh, deprecated, force };
        const { roots } =
          words.length > 0
            ? await solveArguments(context, words, choice)
            : await concretizeEnvironment(context, { options: choice });
        return { roots: roots.map(specToJson) };
      };
      return call("concretize", asked, solve, words.length === 0);
    },

    install: (asked = {}) =>
      call("install", asked, async (context) => {
        const { useBuildCache: use = "auto", ...request } = asked;
        const tooled = withBootstrappedTools(context);
        const caches = { package: use, dependencies: use };
        return describeOutcome(
          tooled,
          await install(tooled, { ...request, specs: wordsOf(asked.specs), caches }),
        );
      }),

    uninstall: (specs, asked = {}) =>
      call("uninstall", asked, async (context) => ({
        packages: nodesAsJson(await uninstallPackages(context, wordsOf(specs), asked)),
      })),

    find: (specs, asked = {}) =>
      call("find", asked, async (context) => {
        const items = await findPackages(context, wordsOf(specs), { ...asked, allowsNone: true });
        return nodesAsJson(items.map(({ spec }) => spec));
      }),

    recipe: (text, asked = {}) =>
      call("recipe", asked, async (context) => {
        const spec = parseSpec(wordsOf(text).join(" "));
        return recipeRecord(recipeFor(await reposAboutPackage(context, spec.name), spec), spec);
      }),

    runEnvironment: (specs, asked = {}) =>
      call("runEnvironment", asked, (context) =>
        load(context, specsFromArguments(context, wordsOf(specs))),
      ),

    config: (section, asked = {}) =>
      call("config", asked, (context) =>
        toValue(documentOf(configOf(context), section, undefined)),
      ),
  };
}
