import { TspackError } from "../../system/errors.ts";

const FOR_SPACK_ITSELF = "It serves the development of Spack itself.";

/** Spack's commands that tspack lacks, each with what to do instead. */
export const ABSENT_COMMANDS: Readonly<Record<string, string>> = {
  blame: "Run `git log` in the folder that `tspack location -p PACKAGE` prints.",
  "buildcache migrate": "Layout 2 is read as it is. To convert it, install and push its packages.",
  "ci reproduce-build":
    "Download the job's artifacts, and install the spec file in their reproduction folder.",
  "ci verify-versions": "`tspack mirror create NAME@VERSION` fetches a version and checks it.",
  docs: "The manual is the docs folder of the npm package; `tspack help` lists the commands.",
  "external read-cray-manifest":
    "Run it in Spack: tspack reads the database and config that it writes.",
  "gpg sign": "Spack has retired it too. Use `gpg --detach-sign`.",
  "gpg verify": "Spack has retired it too. Use `gpg --verify`.",
  isolate:
    "Set `SPACK_DISABLE_LOCAL_CONFIG=1`, and `SPACK_USER_CACHE_PATH` to a folder of its own.",
  license: FOR_SPACK_ITSELF,
  "make-installer": "tspack does not run on Windows.",
  pydoc: "The recipe API is in docs/recipes.md and docs/python-recipes.md.",
  "repo migrate": "Repositories of API v1 are read as they are.",
  "repo show-version-updates":
    "`tspack pkg changed` lists the recipes that differ between revisions.",
  style: FOR_SPACK_ITSELF,
  tutorial: "It sets up the machine of a Spack course. The demo-* recipes build offline.",
  "unit-test": FOR_SPACK_ITSELF,
  "url stats": "`tspack audit packages` reports missing and weak checksums.",
};

/** Throws if `path`, which is no command of tspack, is one of Spack. */
export function refuseAbsentCommand(path: readonly string[]): void {
  const name = path.join(" ");
  if (!Object.hasOwn(ABSENT_COMMANDS, name)) return;
  throw new TspackError("UNSUPPORTED", `tspack does not support Spack's command \`${name}\`.`, {
    hint: ABSENT_COMMANDS[name],
    exitCode: 2,
  });
}
