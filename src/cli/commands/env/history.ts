import { listStates, type ListedState } from "../../../operations/environment/history.ts";
import { countOf } from "../../../system/count-of.ts";
import { jsonOption } from "../../options/json.ts";
import { formatTable } from "../../output/columns.ts";
import { changeLine } from "../../output/solution.ts";
import { defineCommand } from "../../parser/command.ts";

function localTime(time: string): string {
  const date = new Date(time);
  const shifted = new Date(date.getTime() - date.getTimezoneOffset() * 60_000);
  return shifted.toISOString().slice(0, 16).replace("T", " ");
}

function remarks({ changes, installed, parent, number }: ListedState): string {
  const since = parent === number - 1 ? "" : ` since ${parent}`;
  const changed = changes && `${countOf(changes.length, "package")} changed${since}`;
  return [changed, !installed && "not installed"].filter(Boolean).join(", ");
}

export default defineCommand({
  summary: "List the states that the environment has been in",
  description:
    "Each install or upgrade that gives it other packages adds one. * is the present one.",
  options: {
    long: { type: "boolean", short: "l", help: "List what changed in each" },
    ...jsonOption,
  },
  async run({ options }, context) {
    const { terminal } = context;
    const states = await listStates(context);
    if (options.json) return terminal.printJson(states);
    if (states.length === 0) return terminal.status("No states yet. An install adds the first.");
    const rows = states.map((state) => [
      `${state.current ? "*" : " "} ${state.number}`,
      localTime(state.time),
      state.action,
      remarks(state),
    ]);
    formatTable(rows).forEach((line, at) => {
      terminal.print(line);
      for (const change of (options.long && states[at].changes) || [])
        terminal.print(`    ${changeLine(change, terminal.paint)}`);
    });
  },
});
