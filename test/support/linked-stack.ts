import { recipe } from "../python/support.ts";
import { spackIn } from "./peer.ts";
import type { Sandbox } from "./sandbox.ts";

/**
 * Python recipes, which Spack reads too, for "part0" and up. Each installs a library that needs the
 * two below it in a tree, a program that counts them, a pkg-config file and copies of its `payload`.
 */
export function writeLinkedStack(sandbox: Sandbox, payloads: readonly (readonly string[])[]) {
  const site = sandbox.path("spack_repo/site");
  sandbox.write({
    "spack_repo/site/repo.yaml": "repo: {namespace: site, api: v2.0}",
    ".spack/repos.yaml": `repos:: {site: ${site}}`,
    ".spack/mirrors.yaml": "mirrors:: {}",
  });
  payloads.forEach((payload, index) => {
    const name = `part${index}`;
    const below = [1, 2]
      .map((step) => 2 * index + step)
      .flatMap((at) => (at < payloads.length ? `part${at}` : []));
    const declared = [name, ...below].map((one) => `int ${one}(void);`).join(" ");
    const script = `mkdir bin lib share; for file in ${payload.join(" ")}; do cp -rH $file share; done
      links="-Llib -Wl,-rpath,$PWD/lib"; for one; do links="$links -L$one/lib -Wl,-rpath,$one/lib"; done
      echo '${declared} int ${name}(void) { return ${["1", ...below.map((one) => `${one}()`)].join(" + ")}; }' |
        /usr/bin/cc -xc - -shared -fPIC -o lib/lib${name}.so $links ${below.map((one) => `-l${one}`).join(" ")}
      echo '${declared} int printf(const char *, ...); int main(void) { printf("%d", ${name}()); }' |
        /usr/bin/cc -xc - -o bin/count $links -l${name}
      echo "prefix=$PWD" > lib/${name}.pc; ln -s $PWD/bin/count bin/absolute; ln bin/count bin/hard`;
    const body = `
      has_code = False
      version("1")
      ${below.map((one) => `depends_on("${one}")`).join("; ")}
      def install(self, spec, prefix):
          with working_dir(prefix):
              which("sh")("-ec", ${JSON.stringify(script)}, "sh", *[str(spec[one].prefix) for one in ${JSON.stringify(below)}])`;
    sandbox.write({
      [`spack_repo/site/packages/${name}/package.py`]: recipe(`Part${index}`, body),
    });
  });
  return { site };
}

/**
 * Spack's search for GnuPG is a part of its bootstrap, which stays off. So it is handed the
 * machine's own programs before it would search. SPACK_GNUPGHOME must be set.
 */
const LAUNCHER_WITH_GNUPG = `import sys
sys.path.insert(0, ${JSON.stringify(`${process.env.SPACK_PEER}/lib/spack`)})
from spack.main import main
from spack.util import gpg

if __name__ == "__main__":
    gpg.GPG = wrapper = gpg.Gpg()
    gpg.GNUPGHOME = wrapper.home
    wrapper._gpg, wrapper._version = gpg._gpg()
    wrapper._gpgconf, _ = gpg._gpgconf()
    for program in (wrapper._gpg, wrapper._gpgconf):
        program.add_default_env("GNUPGHOME", str(wrapper.home))
    sys.exit(main())
`;

export function signingSpackIn(
  sandbox: Sandbox,
  args: readonly string[],
  repos: Record<string, string>,
) {
  sandbox.write({ "peer-launcher/with_gnupg.py": LAUNCHER_WITH_GNUPG });
  return spackIn(sandbox, args, repos, sandbox.path("peer-launcher/with_gnupg.py"));
}
