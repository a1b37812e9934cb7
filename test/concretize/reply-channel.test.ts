import { Worker } from "node:worker_threads";
import { expect, it } from "vitest";
import { awaitReply, openReplyChannel } from "../../src/concretize/parallel/reply-channel.ts";

it("waits on when the notice of an earlier reply comes late", async () => {
  const [sender, receiver] = openReplyChannel();
  const late = `
    const { port, replied } = require("node:worker_threads").workerData;
    for (let woken = 0; woken < 2; ) woken += Atomics.notify(replied, 0);
    port.postMessage("the reply");
    Atomics.store(replied, 0, 1);
    Atomics.notify(replied, 0);`;
  const worker = new Worker(late, { eval: true, workerData: sender, transferList: [sender.port] });
  try {
    expect(awaitReply(receiver)).toBe("the reply");
  } finally {
    await worker.terminate();
  }
});
