/* The entry of a thread that solves one root after another. */
import { parentPort, workerData } from "node:worker_threads";
import type { RecipeCatalog } from "../../recipe/catalog.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { parseSpec } from "../../spec/parse.ts";
import { hasErrorCode, TspackError } from "../../system/errors.ts";
import { Inventory } from "../inputs/inventory.ts";
import { SpecCache } from "../inputs/spec-cache.ts";
import { solve } from "../solve.ts";
import { NodeTransfer } from "../node-transfer.ts";
import type { PackedBatch, Reply, Report, Task } from "./protocol.ts";
import { remoteCatalog, remoteInputs, type Ask } from "./remote-inputs.ts";
import { awaitReply, type ReplyChannel } from "./reply-channel.ts";

function serve(channel: ReplyChannel): void {
  const report = (message: Report): void => parentPort?.postMessage(message);
  const ask: Ask = (name, ...values) => {
    report({ kind: "question", name, values });
    const reply = awaitReply(channel) as Reply;
    if ("error" in reply) throw new TspackError(reply.error.code, reply.error.message);
    return reply.value as never;
  };
  const warn = (message: string): void => report({ kind: "warning", message });
  const specs = new SpecCache();
  let catalog: RecipeCatalog | undefined;

  function openBatch(batch: PackedBatch): (root: string) => Report {
    const transfer = new NodeTransfer();
    catalog ??= remoteCatalog(ask, batch);
    const inputs = remoteInputs(ask, batch, catalog, specs, transfer, warn);
    const offered = transfer.unpack(batch.offered);
    const constraints = batch.constraints.map((text) => parseSpec(text));
    const options = { ...batch.options, warn };
    return (root) => {
      const request = { roots: [parseSpec(root)], offered, constraints, tests: batch.tests };
      const answer = solve(new Inventory(inputs, request), options);
      if (answer === undefined) return { kind: "no answer" };
      const nodes = transfer.pack([answer.roots[0] as ConcreteSpec, ...answer.built]);
      return { kind: "answer", nodes, costs: answer.costs };
    };
  }

  let solveRoot: (root: string) => Report;
  parentPort?.on("message", ({ batch, root }: Task) => {
    try {
      if (batch) solveRoot = openBatch(batch);
      report(solveRoot(root));
    } catch (error) {
      if (!(error instanceof TspackError)) throw error;
      const { code, message, hint } = error;
      report({
        kind: "failure",
        timeout: hasErrorCode(error, "SOLVE_TIMEOUT") ? { code, message, hint } : undefined,
      });
    }
  });
}

serve(workerData as ReplyChannel);
