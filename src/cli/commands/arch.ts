import { detectHost } from "../../spec/host.ts";
import { microarchitecture, microarchitectureNames } from "../../spec/targets.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import { jsonOption } from "../options/json.ts";
import type { Terminal } from "../output/terminal.ts";
import { defineCommand } from "../parser/command.ts";

const GENERIC_HEADING = "Generic architectures (families)";

function printKnownTargets(terminal: Terminal, asJson: boolean): void {
  const targets = microarchitectureNames().flatMap((name) => microarchitecture(name) ?? []);
  if (asJson)
    return terminal.printJson(
      targets.map(({ name, vendor, family }) => ({ name, vendor, family })),
    );
  const generic = targets.filter((target) => target.isGeneric).map((target) => target.name);
  const groups = new Map([[GENERIC_HEADING, generic.sort()]]);
  const headingOf = ({ vendor, family }: (typeof targets)[number]) => `${vendor} - ${family}`;
  const models = targets.filter((target) => !target.isGeneric);
  for (const heading of new Set(models.map(headingOf))) {
    const members = models
      .filter((target) => headingOf(target) === heading)
      .sort((a, b) => a.ancestors.length - b.ancestors.length);
    groups.set(
      heading,
      members.map((target) => target.name),
    );
  }
  for (const [heading, names] of groups) {
    terminal.print(terminal.paint("blue", heading));
    terminal.print(names.map((name) => `    ${name}\n`).join(""));
  }
}

export default defineCommand({
  summary: "Print this machine's platform, operating system and target",
  group: "Configure",
  examples: ["tspack arch", "tspack arch --generic --target"],
  options: {
    platform: { type: "boolean", short: "p", help: "Only the platform" },
    "operating-system": { type: "boolean", short: "o", help: "Only the operating system" },
    target: { type: "boolean", short: "t", help: "Only the target" },
    family: { type: "boolean", help: "Give the target as its family, such as x86_64" },
    generic: { type: "boolean", help: "Give the target as its feature level, such as x86_64_v3" },
    "generic-target": { type: "boolean", short: "g", help: "The same as --generic --target" },
    "known-targets": { type: "boolean", help: "List every target that tspack knows" },
    ...jsonOption,
    frontend: { type: "boolean", short: "f", help: "Retired in Spack", unsupported: "warn" },
    backend: { type: "boolean", short: "b", help: "Retired in Spack", unsupported: "warn" },
  },
  run({ options }, { terminal }) {
    requireAtMostOne(options, ["platform", "operatingSystem", "target"]);
    requireAtMostOne(options, ["family", "generic"]);
    if (options.knownTargets) return printKnownTargets(terminal, options.json);
    const { platform, os, target: model } = detectHost();
    const { family = model, generic = model } = microarchitecture(model) ?? {};
    const target = options.family ? family : options.generic ? generic : model;
    if (options.json) terminal.printJson({ platform, os, target, family, generic });
    else if (options.genericTarget) terminal.print(generic);
    else if (options.platform) terminal.print(platform);
    else if (options.operatingSystem) terminal.print(os);
    else terminal.print(options.target ? target : `${platform}-${os}-${target}`);
  },
});
