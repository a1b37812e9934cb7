import { binaryMirrors, isRegistry } from "../../config/mirrors.ts";
import { TspackError } from "../../system/errors.ts";
import { defineCommand } from "../command.ts";
import { jsonOption } from "../json-option.ts";
import { configOf } from "../parts/config.ts";
import { yesOption } from "../yes-option.ts";
import { keyringOf } from "./keyring.ts";
import { mirrorNamed, shownUrl, storageOf } from "./mirrors.ts";

export const keys = defineCommand({
  summary: "List, and trust, the public keys that build caches offer",
  arguments: "[MIRROR...]",
  options: {
    install: { type: "boolean", short: "i", help: "With --trust, add them to the keyring" },
    trust: { type: "boolean", short: "t", help: "With --install, accept whatever they sign" },
    force: { type: "boolean", short: "f", help: "Download them anew, as is always done" },
    ...yesOption,
    ...jsonOption,
  },
  async run({ options, positionals }, context) {
    const { terminal } = context;
    const { offeredKeys } = await import("../../buildcache/cache-keys.ts");
    const { describeKey, keyToJson } = await import("../../buildcache/trust/keys.ts");
    const mirrors =
      positionals.length > 0
        ? positionals.map((word) => mirrorNamed(context, word, "fetch"))
        : binaryMirrors(configOf(context), "fetch").filter((mirror) => !isRegistry(mirror));
    if (mirrors.length === 0) {
      throw new TspackError("NO_BUILD_CACHE", "No build cache that can hold keys is configured.", {
        hint: "Name one, or add one with `tspack mirror add NAME URL`.",
      });
    }
    const trusts = options.install && options.trust;
    const listed: object[] = [];
    for (const mirror of mirrors) {
      const offered = await offeredKeys(await storageOf(context, mirror));
      if (offered.length === 0) terminal.note(`${shownUrl(mirror)} offers no keys.`);
      for (const key of offered) {
        if (trusts) await (await keyringOf(context)).add(key);
        listed.push({ ...keyToJson(key), mirror: shownUrl(mirror) });
        if (options.json) continue;
        terminal.status(
          `${trusts ? "Trusted" : "Found"} key ${describeKey(key)} from ${shownUrl(mirror)}`,
        );
      }
    }
    if (options.json) terminal.printJson(listed);
    if (options.install !== options.trust)
      terminal.warn("No key was trusted: that takes both --install and --trust.");
  },
});
