/* What differs between the formats: mostly how a user's text stays text in each. */
import { quote } from "../shell/quote.ts";
import type { ContainerSettings } from "./settings.ts";

interface Format {
  readonly template: string;
  context(settings: ContainerSettings, manifest: string): Record<string, unknown>;
}

function labelsOf({ labels = {}, refuse }: ContainerSettings, badName: RegExp): [string, string][] {
  for (const [name, value] of Object.entries(labels)) {
    if (badName.test(name) || /[\r\n]/.test(name + value.trim())) {
      const message = `This format cannot hold the label ${JSON.stringify(name)}.`;
      refuse(["labels", name], message, "Give it a plain name, and a value of one line.");
    }
  }
  return Object.entries(labels).map(([name, value]) => [name, value.trim()]);
}

const docker: Format = {
  template: "container/Dockerfile",
  context(settings, manifest) {
    if (Object.keys(settings.singularity ?? {}).length > 0)
      settings.warn(["singularity"], "These settings count only with `format: singularity`.");
    const escaped = (text: string): string => text.replace(/["$\\]/g, "\\$&");
    // Not every builder has here-documents, and some shells' echo takes backslashes for escapes.
    const lines = manifest
      .split("\n")
      .map((line) => `${/\\|^-/.test(line) ? "printf '%s\\n'" : "echo"} ${quote(line)}`);
    const labels = labelsOf(settings, /^$/).map((pair) => pair.map(escaped));
    return {
      manifest: `&&  (${lines.join(" \\\n&&   ")})`,
      labels: Object.fromEntries(labels) as unknown,
    };
  },
};

const singularity: Format = {
  template: "container/singularity.def",
  context(settings, manifest) {
    const startsSection = /^(\s*%|bootstrap:)/im;
    const scripts = Object.entries(settings.singularity ?? {});
    for (const [name, text] of [...scripts, ["manifest", manifest]]) {
      if (!startsSection.test(text)) continue;
      const message = `A line of the ${name} begins with "%" or "Bootstrap:", which would start a section.`;
      settings.refuse(["singularity", name], message, "Begin that line with something else.");
    }
    return {
      manifest,
      labels: Object.fromEntries(labelsOf(settings, /^$|^%|\s/)),
      ...Object.fromEntries(scripts.map(([name, text]) => [name, text.trimEnd()])),
    };
  },
};

export const FORMATS = { docker, singularity };
