import { Sandbox, tspackPath } from "../../support/sandbox.ts";
import { systemBinaries } from "../../support/system-binaries.ts";
import { timeTogether, type Row } from "../measure.ts";

export default async function elf(): Promise<Row[]> {
  const sandbox = new Sandbox();
  try {
    const paths = systemBinaries(300);
    const { env } = sandbox;
    const [ours, theirs] = timeTogether(
      [
        { command: [tspackPath, "elf", "graph", ...paths], env },
        { command: ["sh", "-c", 'for file; do ldd -r "$file"; done; true', "sh", ...paths], env },
      ],
      5,
    );
    return [
      {
        name: `\`elf graph\` of ${paths.length} system binaries`,
        measured: `${(ours / theirs).toFixed(2)}× \`ldd -r\` on each (${ours.toFixed(0)} ms)`,
        target: "< 1×",
        met: ours < theirs,
      },
    ];
  } finally {
    sandbox.remove();
  }
}
