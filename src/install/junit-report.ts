import type { Redact } from "../build/secret-variables.ts";
import { escapeMarkup } from "../system/escape-markup.ts";

export interface JunitCase {
  readonly className: string;
  readonly name: string;
  readonly seconds: number;
  readonly outcome: "passed" | "failed" | "skipped";
  readonly message?: string;
  readonly output?: string;
}

export interface JunitSuite {
  readonly name: string;
  readonly properties: Readonly<Record<string, string>>;
  readonly cases: readonly JunitCase[];
}

/** A log keeps its lines, for those who read the report as it is. */
const body = (text: string): string => text.split("\n").map(escapeMarkup).join("\n");

function tag(
  name: string,
  attributes: Readonly<Record<string, string | number>>,
  end = ">",
): string {
  const written = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${escapeMarkup(`${value}`)}"`,
  );
  return `<${name}${written.join("")}${end}`;
}

function caseLines({
  className,
  name,
  seconds,
  outcome,
  message = "",
  output,
}: JunitCase): string[] {
  const inner = [
    outcome === "failed" &&
      `${tag("failure", { message: message.split("\n")[0] })}${body(message)}</failure>`,
    outcome === "skipped" && tag("skipped", message ? { message } : {}, "/>"),
    output && `<system-out>${body(output)}</system-out>`,
  ];
  return [
    tag("testcase", { classname: className, name, time: seconds.toFixed(3) }),
    ...inner.flatMap((line) => (line ? `  ${line}` : [])),
    "</testcase>",
  ];
}

function suiteLines({ name, properties, cases }: JunitSuite, timestamp: string): string[] {
  const count = (wanted: string): number =>
    cases.filter(({ outcome }) => outcome === wanted).length;
  const time = cases.reduce((sum, { seconds }) => sum + seconds, 0).toFixed(3);
  const totals = {
    tests: cases.length,
    failures: count("failed"),
    errors: 0,
    skipped: count("skipped"),
  };
  const inner = [
    "<properties>",
    ...Object.entries(properties).map(
      ([key, value]) => `  ${tag("property", { name: key, value }, "/>")}`,
    ),
    "</properties>",
    ...cases.flatMap(caseLines),
  ];
  return [
    tag("testsuite", { name, ...totals, time, timestamp }),
    ...inner.map((line) => `  ${line}`),
    "</testsuite>",
  ];
}

export function junitXml(suites: readonly JunitSuite[], redact: Redact, now = new Date()): string {
  const redacted = ({ message, output, ...rest }: JunitCase): JunitCase => ({
    ...rest,
    message: message && redact(message),
    output: output && redact(output),
  });
  const lines = suites.flatMap((suite) =>
    suiteLines({ ...suite, cases: suite.cases.map(redacted) }, now.toISOString().slice(0, 19)),
  );
  const inner = lines.map((line) => `  ${line}\n`).join("");
  return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites>\n${inner}</testsuites>\n`;
}
