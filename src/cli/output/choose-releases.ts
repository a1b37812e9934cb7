import type { WantedRelease } from "../../packaging/releases/download-release.ts";
import { TspackError } from "../../system/errors.ts";
import { withoutCredentials } from "../../system/public-url.ts";
import type { CommandContext } from "../parser/command.ts";

/** Asks how many to take, from the newest. Without a terminal, all are taken. */
export async function chooseReleases(
  { terminal }: CommandContext,
  releases: readonly WantedRelease[],
  isKnown: (version: string) => boolean = () => false,
): Promise<readonly WantedRelease[]> {
  if (releases.length < 2 || !terminal.inputIsTerminal) return releases;
  const width = Math.max(...releases.map(({ version }) => version.length));
  releases.forEach(({ version, urls }, index) => {
    const remark = isKnown(version) ? " (in the recipe)" : "";
    terminal.writeMessage(
      `${String(index + 1).padStart(4)}  ${version.padEnd(width)}  ${withoutCredentials(urls[0])}${remark}\n`,
    );
  });
  for (;;) {
    const answer = await terminal.ask(
      "How many, from the newest? A number, a(ll), n(ew) or q(uit) [1]",
    );
    if (answer === undefined || /^q/i.test(answer))
      throw new TspackError("CANCELLED", "Nothing was downloaded.");
    if (/^a/i.test(answer)) return releases;
    if (/^n/i.test(answer)) return releases.filter(({ version }) => !isKnown(version));
    if (/^([1-9]\d*)?$/.test(answer)) return releases.slice(0, Number(answer || 1));
  }
}
