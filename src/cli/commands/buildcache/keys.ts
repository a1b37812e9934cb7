import { offeredKeys } from "../../../buildcache/cache-keys.ts";
import { describeKey, keyToJson } from "../../../buildcache/trust/keys.ts";
import { binaryMirrors, isRegistry } from "../../../config/mirrors.ts";
import { configOf } from "../../../context/config.ts";
import { keyringOf } from "../../../context/keyring.ts";
import { mirrorNamed, shownUrl, storageOf } from "../../../context/mirrors.ts";
import { TspackError } from "../../../system/errors.ts";
import { jsonOption } from "../../options/json.ts";
import { yesOption } from "../../options/yes.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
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
