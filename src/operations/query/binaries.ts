import { statSync } from "node:fs";
import { resolve } from "node:path";
import type { Context } from "../../context/context.ts";
import { binariesIn } from "../../elf/binary.ts";
import { TspackError } from "../../system/errors.ts";

/** In a spec, a slash comes only before a hash, or in the value of an option. */
const looksLikePath = (word: string): boolean =>
  /^\.|\.so(\.\d+)*$/.test(word) ||
  (/\/(?![a-z2-7]+($|[\s^%+~]))|\/.*\//.test(word) && !/[=^]/.test(word));

async function prefixesOf(context: Context, words: readonly string[]): Promise<string[]> {
  const [{ specsFromArguments }, { selectInstalled }, { storeOf }, { isSystemPath }] =
    await Promise.all([
      import("../concretize/parse-request.ts"),
      import("./select-installed.ts"),
      import("../../context/store.ts"),
      import("../../shell/system-paths.ts"),
    ]);
  const prefixes: string[] = [];
  for (const spec of specsFromArguments(context, words)) {
    const prefix = storeOf(context).prefixOf(await selectInstalled(context, spec));
    if (isSystemPath(prefix)) {
      throw new TspackError(
        "SHARED_PREFIX",
        `${spec} is an external in ${prefix}, among other software.`,
        {
          hint: "Name its files instead.",
        },
      );
    }
    prefixes.push(prefix);
  }
  return prefixes;
}

/** The files that are named, and the binaries of the folders and installed packages that are. */
export async function binariesNamed(context: Context, words: readonly string[]): Promise<string[]> {
  const { reporter, workingDirectory } = context;
  const files: string[] = [];
  const folders: string[] = [];
  const specWords: string[] = [];
  for (const word of words) {
    const path = resolve(workingDirectory, word);
    const status = statSync(path, { throwIfNoEntry: false });
    // A folder that has a package's name is most likely its source.
    if (status?.isDirectory() && /^\.|\//.test(word)) folders.push(path);
    else if (status && !status.isDirectory()) files.push(path);
    else if (looksLikePath(word))
      throw new TspackError("NO_SUCH_FILE", `There is no file ${path}.`);
    else specWords.push(word);
  }
  if (specWords.length > 0) folders.push(...(await prefixesOf(context, specWords)));
  for (const folder of folders) {
    const found = binariesIn(folder, reporter.warn).map(({ path }) => path);
    if (found.length === 0)
      reporter.warn(`There is no ELF program or shared library in ${folder}.`);
    files.push(...found);
  }
  return [...new Set(files)];
}
