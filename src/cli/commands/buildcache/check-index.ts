import { resolve } from "node:path";
import { checkIndex as compare } from "../../../buildcache/check-index.ts";
import { mirrorNamed, requireCache, storageOf } from "../../../context/mirrors.ts";
import { writeFileAtomic } from "../../../system/atomic-file.ts";
import { usageError } from "../../../system/errors.ts";
import { withoutCredentials } from "../../../system/public-url.ts";
import { jsonOption } from "../../options/json.ts";
import { defineCommand } from "../../parser/command.ts";

const CHECKS = ["exists", "manifests", "blobs", "all"];

export default defineCommand({
  summary: "Compare a build cache's index with the packages that it holds",
  // Spack's --verify takes several words.
  arguments: "MIRROR [CHECK...]",
  options: {
    verify: { type: "list", choices: CHECKS, help: "What to check besides that the index exists" },
    name: { type: "string", short: "n", value: "VIEW", help: "Check this partial index" },
    output: { type: "string", short: "o", value: "FILE", help: "Write the findings as JSON" },
    ...jsonOption,
  },
  async run({ options, positionals }, context) {
    const { terminal } = context;
    const [target = positionals[0], stray] = positionals.filter((word) => !CHECKS.includes(word));
    if (stray) throw usageError(`"${stray}" is no check.`, `Use ${CHECKS.join(", ")}.`);
    const wanted = [...options.verify, ...positionals.filter((word) => word !== target)];
    const asks = (check: string): boolean => wanted.includes(check) || wanted.includes("all");
    const mirror = mirrorNamed(context, target, "fetch");
    requireCache(mirror);
    const view = options.name ?? mirror.view;
    const check = { view, manifests: asks("manifests"), blobs: asks("blobs") };
    const report = await compare(await storageOf(context, mirror), check);
    if (options.output)
      writeFileAtomic(resolve(context.workingDirectory, options.output), JSON.stringify(report));
    if (options.json) return terminal.printJson(report);
    const name = withoutCredentials(mirror.name) + (view ? `@${view}` : "");
    terminal.status(`Index ${report.exists ? "exists" : "does not exist"} in mirror: ${name}`);
    if (check.manifests) {
      terminal.print(`  Unindexed specs: ${view ? "n/a" : report.manifests.unindexed.length}`);
      terminal.print(`  Missing specs: ${report.manifests.missing.length}`);
    }
    if (check.blobs) terminal.print(`  Missing blobs: ${Object.keys(report.blobs.missing).length}`);
  },
});
