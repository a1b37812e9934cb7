import { cpSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import type { BuildSettings } from "../../src/build/build-settings.ts";
import { stagesIn } from "../../src/build/clear-stages.ts";
import { makeScratchStage } from "../../src/store/stage-mark.ts";
import { temporaryDirectory } from "../support/temporary.ts";

test("a stage is known by its mark or a whole hash, and a copy of one is the user's", () => {
  const hashed = `spack-stage-zlib-1.3-${"a".repeat(32)}`;
  const stageRoot = temporaryDirectory({
    [`${hashed}/spack-src/a.c`]: "",
    [`${hashed}.saved/spack-src/a.c`]: "",
    "spack-stage-notes/todo": "",
    "thesis/spack-build-all.sh": "",
    "staged-here/.tspack-stage.json": "{}",
  });
  const marked = makeScratchStage(stageRoot, "fetch");
  cpSync(marked, join(stageRoot, "copy"), { recursive: true });
  const found = stagesIn({ stageRoot, stageName: "{name}" } as BuildSettings);
  expect(found.map((path) => basename(path)).sort()).toEqual([basename(marked), hashed]);
});
