import { detectHost } from "../../spec/host.ts";
import { microarchitecture, microarchitectureNames } from "../../spec/targets.ts";
import { usageError } from "../../system/errors.ts";
import { defineCommand } from "../command.ts";
import type { Terminal } from "../terminal.ts";

const GENERIC_HEADING = "Generic architectures (families)";

function printKnownTargets(terminal: Terminal): void {
  const targets = microarchitectureNames().flatMap((name) => microarchitecture(name) ?? []);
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

function refuseTogether(options: Readonly<Record<string, boolean>>, ...names: string[]): void {
  const given = names.filter((name) => options[name]).map((name) => `--${name}`);
  if (given.length > 1) throw usageError(`${given.join(" and ")} exclude each other`, "Give one.");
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
    frontend: { type: "boolean", short: "f", help: "Retired in Spack", unsupported: "warn" },
    backend: { type: "boolean", short: "b", help: "Retired in Spack", unsupported: "warn" },
  },
  run({ options }, { terminal }) {
    refuseTogether(options, "platform", "operating-system", "target");
    refuseTogether(options, "family", "generic");
    if (options["known-targets"]) return printKnownTargets(terminal);
    const { platform, os, target: model } = detectHost();
    const { family = model, generic = model } = microarchitecture(model) ?? {};
    const target = options.family ? family : options.generic ? generic : model;
    if (options["generic-target"]) terminal.print(generic);
    else if (options.platform) terminal.print(platform);
    else if (options["operating-system"]) terminal.print(os);
    else terminal.print(options.target ? target : `${platform}-${os}-${target}`);
  },
});
