import { join } from "node:path";
import { configuredPermissions, isPrivate } from "../../build/permissions.ts";
import { sessionRedactor } from "../../build/secret-variables.ts";
import { activeLocationOf } from "../../context/active-environment.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { storeOf } from "../../context/store.ts";
import type { InstallObserver } from "../../install/observer.ts";
import { describeRun } from "../../monitor/client/describe-run.ts";
import { DetachedBuilds } from "../../monitor/client/detached-builds.ts";
import { InstallWatcher, type LeftJob } from "../../monitor/client/install-watcher.ts";
import type { Run } from "../../monitor/records.ts";
import { HEARTBEAT_MILLISECONDS } from "../../monitor/vocabulary.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { version } from "../../system/version.build-time.ts";
import { savedReportsFolder } from "./connect.ts";
import type { MonitorOptions } from "./monitored.ts";
import { whileReporting } from "./reporting.ts";
import { startFollower } from "./start-follower.ts";

const MOST_TAGS = 100;
const LONGEST_NAME = 200;

function tagsOf(options: MonitorOptions): string[] {
  const given = options.monitorTags.flatMap((list) => list.split(","));
  const tags = [...new Set(given.map((tag) => tag.trim()).filter(Boolean))];
  if (tags.length <= MOST_TAGS && tags.every((tag) => tag.length <= LONGEST_NAME)) return tags;
  throw usageError(`--monitor-tags takes at most ${MOST_TAGS} tags of ${LONGEST_NAME} characters.`);
}

/** Wrong usage, Ctrl-C and a "no" to a question say nothing about the specs. */
const isAboutRequest = (error: unknown): boolean =>
  error instanceof TspackError && error.exitCode === 1 && error.code !== "DECLINED";

/** Runs `work` with a watcher whose records go to the monitor. */
export function whileWatching(
  context: Context,
  options: MonitorOptions,
  run: Run,
  work: (watcher: InstallWatcher) => Promise<void>,
): Promise<void> {
  return whileReporting(context, options, async (outbox) => {
    const watcher = new InstallWatcher({
      run,
      hasFollower: !options.monitorSaveLocal,
      prefixOf: (node) => storeOf(context).prefixOf(node),
      installedAt(node) {
        const record = storeOf(context).recordOf(node.hash);
        return record?.installed ? record.installationTime * 1000 : undefined;
      },
      detached: new DetachedBuilds(
        join(savedReportsFolder(context), "detached"),
        context.reporter.warn,
      ),
      redact: sessionRedactor(configOf(context), context.variables),
      isPrivate: (node) => isPrivate(configuredPermissions(configOf(context), node.name)),
      add: (record) => outbox.add(record),
      warn: context.reporter.warn,
    });
    const beating = setInterval(() => watcher.heartbeat(), HEARTBEAT_MILLISECONDS).unref();
    await work(watcher).finally(() => clearInterval(beating));
  });
}

export async function watchInstall(
  context: Context,
  words: readonly string[],
  options: MonitorOptions,
  install: (observer: InstallObserver) => Promise<unknown>,
): Promise<void> {
  const environment = activeLocationOf(context)?.name;
  const request = words.join(" ") || `environment ${environment}`;
  const name = /^\s*(\w[\w.-]*)/.exec(words[0] ?? "")?.[1] ?? environment ?? request;
  const redact = sessionRedactor(configOf(context), context.variables);
  const run = describeRun(redact(request), tagsOf(options), version);
  let left: readonly LeftJob[] = [];
  try {
    await whileWatching(context, options, run, async (watcher) => {
      try {
        await install(watcher);
      } catch (error) {
        if (isAboutRequest(error)) watcher.requestFailed(name.slice(-LONGEST_NAME), error);
        throw error;
      } finally {
        left = watcher.leftJobs();
      }
    });
  } finally {
    // Only now that all is sent, or a report of this command could overtake the follower's.
    if (left.length > 0) await startFollower(context, options, left);
  }
}
