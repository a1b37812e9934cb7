import type { Readable } from "node:stream";

/** Passes on each line's value. What a killed writer left without its newline is no message. */
export function onJsonLines<Message>(stream: Readable, receive: (message: Message) => void): void {
  let unfinished = "";
  stream.setEncoding("utf8").on("data", (text: string) => {
    const lines = text.split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? "";
    for (const line of lines) receive(JSON.parse(line) as Message);
  });
}
