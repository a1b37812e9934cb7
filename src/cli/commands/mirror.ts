import { defineGroup } from "../command.ts";
import { add, list, remove, set, setUrl } from "../mirror/configure.ts";
import { create, noChecksumOption } from "../mirror/create.ts";
import { destroy } from "../mirror/destroy.ts";

export default defineGroup({
  summary: "Make source mirrors, and choose the mirrors and build caches to use",
  group: "Share",
  options: noChecksumOption,
  subcommands: { create, add, remove, set, "set-url": setUrl, list, destroy },
});
