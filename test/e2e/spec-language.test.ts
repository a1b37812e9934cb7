import { describe, expect, it } from "vitest";
import { detectHost } from "../../src/spec/host.ts";
import { microarchitecture } from "../../src/spec/targets.ts";
import { packageRoot } from "../../src/system/package-root.ts";
import { temporarySandbox } from "../support/temporary.ts";

describe("tspack arch", () => {
  const { platform, os, target } = detectHost();
  const { family, generic } = microarchitecture(target);

  it.each([
    [[], `${platform}-${os}-${target}`],
    [["-p"], platform],
    [["--operating-system"], os],
    [["-t", "--family"], family],
    [["--generic"], `${platform}-${os}-${generic}`],
    [["-g"], generic],
  ])("with %j", async (flags, expected) => {
    expect(await temporarySandbox().tspack("arch", ...flags)).toBe(expected);
  });

  it("lists the known targets by vendor", async () => {
    const listing = await temporarySandbox().tspack("arch", "--known-targets");
    expect(listing).toContain("IBM - ppc64le\n    power8le\n    power9le\n");
  });

  it("refuses two parts at once", async () => {
    const { exitCode, stderr } = await temporarySandbox().attempt(["arch", "-p", "-t"]);
    expect(exitCode).toBe(2);
    expect(stderr).toContain("--platform and --target do not go together");
  });
});

it("exports the library from the package root", async () => {
  const program = `import * as tspack from "tspack";
    const [a, b] = tspack.parseSpecs("hdf5@1.12: +mpi hdf5@:1.14");
    console.log(Object.keys(tspack).join(), a.satisfies(b), a.intersects("@1.13"), String(a.constrain(b)));`;
  const { stdout } = await temporarySandbox().spawn(
    process.execPath,
    ["--input-type=module", "-e", program],
    { cwd: packageRoot },
  );
  expect(stdout).toBe(
    "TspackError,compareVersions,openTspack,parseSpecs false true hdf5@1.12:1.14+mpi",
  );
});
