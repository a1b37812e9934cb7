/* A solve is synchronous, so its thread sleeps until the main thread has replied to a question. */
import { MessageChannel, receiveMessageOnPort, type MessagePort } from "node:worker_threads";

export interface ReplyChannel {
  readonly port: MessagePort;
  /** 1 while a reply is on the port. */
  readonly replied: Int32Array;
}

export function openReplyChannel(): [sender: ReplyChannel, receiver: ReplyChannel] {
  const { port1, port2 } = new MessageChannel();
  const replied = new Int32Array(new SharedArrayBuffer(4));
  return [
    { port: port1, replied },
    { port: port2, replied },
  ];
}

export function sendReply({ port, replied }: ReplyChannel, reply: unknown): void {
  port.postMessage(reply);
  Atomics.store(replied, 0, 1);
  Atomics.notify(replied, 0);
}

export function awaitReply({ port, replied }: ReplyChannel): unknown {
  // A reply can be taken before its sender has notified, who then wakes the wait for the next one.
  while (Atomics.exchange(replied, 0, 0) === 0) Atomics.wait(replied, 0, 0);
  return receiveMessageOnPort(port)?.message;
}
