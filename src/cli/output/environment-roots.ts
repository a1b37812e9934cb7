/* What `find` adds in an environment. */
import { requireEnvironment } from "../../context/environment.ts";
import { storeOf } from "../../context/store.ts";
import { lockStatus } from "../../environment/lock-status.ts";
import { specsFromArguments } from "../../operations/concretize/parse-request.ts";
import { uninstalledMatches } from "../../operations/environment/matching.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { statusMark } from "../../spec/tree.ts";
import { countOf } from "../../system/count-of.ts";
import type { CommandContext } from "../parser/command.ts";

export async function printStillToInstall(
  context: CommandContext,
  words: readonly string[],
  areShown: boolean,
): Promise<void> {
  if (!context.terminal.outputIsTerminal) return;
  const { length } = await uninstalledMatches(context, specsFromArguments(context, words));
  const advice = areShown || length === 0 ? "" : " (show with `tspack find -c`)";
  context.terminal.status(`${countOf(length, "concretized package")} to be installed${advice}`);
}

export function printRoots(context: CommandContext, hashLength: number): void {
  const environment = requireEnvironment(context, "find");
  const { terminal } = context;
  const { paint } = terminal;
  const { groups, lockfile } = environment;
  const { requests } = lockStatus(groups, lockfile);
  const line = (text: string, node: ConcreteSpec | undefined): string => {
    const status = statusMark(node ? storeOf(context).statusOf(node) : "absent", paint);
    const hash = paint("dim", (node?.hash ?? "-".repeat(32)).slice(0, hashLength));
    return [status, hash, paint("bold", text)].filter(Boolean).join(" ");
  };
  const printBlock = (lines: readonly (readonly [string, ConcreteSpec | undefined])[]): void => {
    const sorted = lines.toSorted(([a], [b]) => (a < b ? -1 : 1));
    terminal.print(sorted.map(([text, node]) => `${line(text, node)}\n`).join(""));
  };

  const count = requests.length === 0 ? "no root specs" : countOf(requests.length, "root spec");
  terminal.status(`In environment ${environment.name} (${count})`);
  for (const { name } of groups) {
    const own = requests.filter(({ group }) => group === name);
    if (own.length === 0) continue;
    if (groups.length > 1) terminal.print(`-- root specs / ${name} `.padEnd(64, "-"));
    printBlock(own.map(({ spec, locked }) => [spec.toQualifiedString(), locked.at(0)?.node]));
  }
  const included = [
    ...(lockfile.included.size > 0 ? lockfile.included : environment.readIncluded()).values(),
  ].flat();
  if (included.length === 0) return;
  terminal.status("Included specs");
  printBlock(included.map(({ request, node }) => [request, node]));
}
