import { readFileSync } from "node:fs";
import { join } from "node:path";
import { tarGzOf } from "../support/archives.ts";
import type { Sandbox } from "../support/sandbox.ts";

/** Spack downloads its compiler wrapper. Its checkout has a copy, which this scope points it to. */
export function offerWrapper(sandbox: Sandbox): string {
  const mock = "var/spack/test_repos/spack_repo/builtin_mock/packages/compiler_wrapper/cc.sh";
  const script = readFileSync(join(process.env.SPACK_PEER ?? "", mock), "utf8");
  const url = `file://${sandbox.path("wrapper/compiler-wrapper-1.1.0.tar.gz")}`;
  sandbox.write({
    "wrapper/compiler-wrapper-1.1.0.tar.gz": tarGzOf({ "wrapper/cc.sh": script }),
    "wrapper/packages.yaml": `packages: {compiler-wrapper: {package_attributes: {url: "${url}"}}}`,
    "wrapper/config.yaml": "config: {checksum: false}",
  });
  return sandbox.path("wrapper");
}
