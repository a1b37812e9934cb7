import { fstatSync } from "node:fs";
import { REQUEST_DESCRIPTOR } from "../../build/sandbox/messages.ts";
import { serveSession } from "../../build/sandbox/serve-session.ts";
import { usageError } from "../../system/errors.ts";
import { defineCommand } from "../parser/command.ts";

function hasChannel(): boolean {
  try {
    return fstatSync(REQUEST_DESCRIPTOR).isSocket();
  } catch {
    return false;
  }
}

export default defineCommand({
  summary: "Run a build's recipe code inside the sandbox",
  hidden: true,
  async run(_invocation, { variables, terminal }) {
    if (!hasChannel()) {
      throw usageError("Only `install` runs this command.", "Set config:sandbox:enable to true.");
    }
    await serveSession(variables, (output) => terminal.writeMessage(output));
    // A timer or server that a recipe left behind must not hold up the install.
    process.exit(0);
  },
});
