import { readFileSync, rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { specDocument } from "../../../src/buildcache/documents.ts";
import { specFromJson } from "../../../src/spec/spec-json.ts";
import { indexDocument } from "../../support/cache-index.ts";
import { sha256 } from "../../support/archives.ts";
import { hasCheckout, hasTools } from "../../support/requirements.ts";
import { temporarySandbox } from "../../support/temporary.ts";
import { installedNames, prefixOf } from "../install/site.ts";
import { GREETER_FILES } from "./greeter.ts";

describe.runIf(hasTools("cc", "tar"))("layout 2", () => {
  test("archives made by tar are unpacked, relocated and run", async () => {
    const user = temporarySandbox(GREETER_FILES);
    await user.tspack("install", "greeter");
    const root = specFromJson(JSON.parse(await user.tspack("spec", "--json", "greeter")));
    const nodes = root.traverse({ types: ["link", "run"] });
    const prefixes = await Promise.all(nodes.map(({ name }) => prefixOf(user, name)));
    for (const [at, node] of nodes.entries()) {
      const { name, hash, platform, os, target } = node;
      const [prefix, arch] = [prefixes[at], `${platform}-${os}-${target}`];
      const isProgram = name === "greeter";
      const places = nodes.map((one, index) => `${one.hash}: ${prefixes[index]}`);
      user.write({
        [`${prefix.slice(user.root.length)}/.spack/binary_distribution`]: `{buildpath: ${user.instance}/opt/spack,
          hash_to_prefix: {${places.join(", ")}}, relocate_links: [],
          relocate_binaries: [${isProgram ? "bin/greeter" : "lib/libword.so"}],
          relocate_textfiles: [${isProgram ? "bin/script" : ""}]}`,
      });
      // Spack named the entries by the whole prefix from 0.22 on, and by its last part before.
      const parts = prefix.split("/");
      const from = isProgram
        ? ["/", prefix.slice(1)]
        : [parts.slice(0, -1).join("/"), parts.at(-1)!];
      await user.spawn("tar", ["czf", user.path("archive"), "-C", ...from]);
      const archive = readFileSync(user.path("archive"));
      const stem = `${arch}-none-none-${name}-1.0-${hash}`;
      user.write({
        [`old/build_cache/${arch}/none-none/${name}-1.0/${stem}.spack`]: archive,
        [`old/build_cache/${stem}.spec.json`]: JSON.stringify({
          ...specDocument(node),
          binary_cache_checksum: { hash_algorithm: "sha256", hash: sha256(archive) },
        }),
      });
    }
    rmSync(`${user.instance}/opt`, { recursive: true });
    user.write({
      "old/build_cache/index.json": await indexDocument(nodes),
      ".spack/mirrors.yaml": "mirrors:: {old: {url: ../old, signed: false}}",
      ".spack/config.yaml": `config: {install_tree: {root: ${user.path("new")}}}`,
    });
    await user.tspack("install", "--cache-only", "greeter");
    expect(await installedNames(user)).toEqual(["greeter", "word"]);
    const script = `${await prefixOf(user, "greeter")}/bin/script`;
    expect((await user.spawn(script, [])).stdout).toBe("hello");
  });
});

describe.runIf(hasCheckout("SPACK_PEER"))("layout 2 as Spack wrote it", () => {
  test("signed packages of Spack 0.x and 1.0 are verified and installed", async () => {
    const cache = `${process.env.SPACK_PEER}/lib/spack/spack/test/data/mirrors/v2_layout/signed`;
    const user = temporarySandbox({ ".spack/mirrors.yaml": `mirrors:: {old: ${cache}}` });
    const install = ["buildcache", "install", "--otherarch", "--multiple", "libdwarf"];
    expect((await user.attempt(install)).stderr).toContain("not trusted");
    await user.tspack("buildcache", "keys", "--install", "--trust");
    await user.tspack(...install);
    expect((await installedNames(user)).join()).toContain("libdwarf,libdwarf,libelf,libelf");
  });
});
