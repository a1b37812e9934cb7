import { execa } from "execa";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { hasTools } from "../support/requirements.ts";
import { interpreter } from "./support.ts";

describe.runIf(hasTools("python3", "cc"))("the helpers of spack.package", () => {
  it("pass their own tests", async () => {
    const script = join(import.meta.dirname, "test_helpers.py");
    const { stderr } = await execa(interpreter, ["-B", script], { reject: false });
    expect(stderr).toMatch(/\nRan [1-9]\d* tests.*\n\nOK/);
  });
});
