import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { junitXml } from "../../src/install/junit-report.ts";
import { hasTools } from "../support/requirements.ts";

describe.runIf(hasTools("python3"))("a JUnit report", () => {
  test("is well-formed whatever a log holds", () => {
    const text = '<a> & "b" ]]> \u0000\u001b é';
    const failed = {
      className: "c",
      name: "n",
      seconds: 1,
      outcome: "failed",
      message: text,
      output: text,
    } as const;
    const input = junitXml([{ name: text, properties: {}, cases: [failed] }], (x) => x);
    const script = `import json, sys, xml.etree.ElementTree as tree
suite = tree.parse(sys.stdin.buffer).getroot()[0]
print(json.dumps([suite.get("name"), suite.find(".//failure").get("message"), suite.find(".//system-out").text]))`;
    const read = JSON.parse(execFileSync("python3", ["-c", script], { input, encoding: "utf8" }));
    expect(read).toEqual(Array(3).fill('<a> & "b" ]]> \ufffd\ufffd é'));
  });
});
