import { parseSpec } from "../spec/parse.ts";
import type { Toolchains } from "../spec/toolchain.ts";
import { citing } from "../system/errors.ts";
import type { Config } from "./config.ts";

/** The `toolchains` section. A malformed spec in it is reported here, where its line is known. */
export function readToolchains(config: Pick<Config, "get" | "sourceOf">): Toolchains {
  const toolchains = config.get("toolchains");
  for (const [name, toolchain] of Object.entries(toolchains)) {
    const parts = typeof toolchain === "string" ? [{ spec: toolchain, when: "" }] : toolchain;
    parts.forEach(({ spec, when = "" }, index) => {
      const source =
        config.sourceOf(["toolchains", name, index]) ?? config.sourceOf(["toolchains", name]);
      citing(source, () => [spec, when].map((text) => parseSpec(text)));
    });
  }
  return toolchains;
}
