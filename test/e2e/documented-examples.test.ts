import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { quote } from "../../src/shell/quote.ts";
import { packageRoot } from "../../src/system/package-root.ts";
import {
  codeBlocks,
  manualPages,
  readPage,
  showsOutput,
  stepsOf,
  type CodeBlock,
  type Step,
} from "../support/manual.ts";
import { refusingProxy } from "../support/refusing-proxy.ts";
import { hasTools } from "../support/requirements.ts";
import { temporarySandbox } from "../support/temporary.ts";

function markedSteps(block: CodeBlock): Step[] {
  const file = block.marks.find((mark) => mark.startsWith("file="))?.slice("file=".length);
  if (file === undefined) return block.marks.includes("run") ? stepsOf(block) : [];
  const writing = `mkdir -p ${dirname(file)}; printf %s ${quote(block.text)} >${file}`;
  return [{ code: writing, output: [] }];
}

/** One script, so that a step sees what those before it have loaded and activated. */
function scriptOf(steps: readonly Step[], logOf: (index: number) => string): string {
  const parts = steps.map(({ code, output }, index) => {
    const fails = output.some((line) => line.startsWith("==> Error"));
    return `${fails ? "if" : ""} {\n${code}\n} >${logOf(index)} 2>&1${fails ? "; then exit 1; fi" : ""}`;
  });
  const setup = `. ${quote(join(packageRoot, "share/spack/setup-env.sh"))}`;
  return ["set -eo pipefail", setup, ...parts].join("\n");
}

/** A reader has run the README's first command, whose block cannot be run whole, before its others. */
function stepsOfPage(page: string): Step[] {
  const text = readPage(page);
  const first =
    page === "README.md" ? [{ code: /tspack run [^#]*/.exec(text)![0], output: [] }] : [];
  return [...first, ...codeBlocks(text).flatMap(markedSteps)];
}

const pages = manualPages
  .map((page) => ({ page, steps: stepsOfPage(page) }))
  .filter(({ steps }) => steps.length > 0);

test.for(pages)("the examples of $page run", async ({ page, steps }, { skip }) => {
  const marks = codeBlocks(readPage(page)).flatMap((block) => block.marks);
  skip(!hasTools(...marks.flatMap((mark) => /^needs=(.*)/.exec(mark)?.[1] ?? [])));
  const sandbox = temporarySandbox({ "system-config/mirrors.yaml": "mirrors:: {}" });
  const logOf = (index: number) => sandbox.path("tmp", `step-${index}.log`);
  // The public mirror is off. An example that still reaches for the network meets this instead.
  const { env, refused, close } = await refusingProxy();
  onTestFinished(close);

  const { exitCode, stderr } = await sandbox.spawn("bash", ["-c", scriptOf(steps, logOf)], { env });

  expect(refused).toEqual([]);
  const logs = steps.flatMap((_, index) =>
    existsSync(logOf(index)) ? readFileSync(logOf(index), "utf8") : [],
  );
  expect(exitCode, `${steps[logs.length - 1]?.code}\n${logs.at(-1)}${stderr}`).toBe(0);
  steps.forEach(({ code, output }, index) => {
    const report = `$ ${code}\n${logs[index]}\nlacks what the page shows:\n${output.join("\n")}`;
    expect(showsOutput(output, logs[index]), report).toBe(true);
  });
});
