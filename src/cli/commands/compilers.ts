import type { Command } from "../command.ts";
import { listCompilers } from "../config/list-compilers.ts";

export default { ...listCompilers, group: "Configure" } satisfies Command;
