import type { Command } from "../parser/command.ts";
import list from "./compiler/list.ts";

export default { ...list, aliases: [], group: "Configure" } satisfies Command;
