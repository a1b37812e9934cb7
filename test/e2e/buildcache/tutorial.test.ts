// The steps of Spack's tutorial on binary caches, with a local registry and small packages.
import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { REGISTRY_LOGIN, REGISTRY_TOOLS, temporaryRegistry } from "../../support/registry.ts";
import { hasTools } from "../../support/requirements.ts";
import { temporarySandbox } from "../../support/temporary.ts";
import { addRecipes, linesOf, scripted } from "../install/site.ts";
import { GREETER_FILES } from "./greeter.ts";

describe.runIf(hasTools("cc", "openssl", ...REGISTRY_TOOLS))("the binary cache tutorial", () => {
  test("works as written", async () => {
    const registry = await temporaryRegistry({ tls: true });
    const user = temporarySandbox(GREETER_FILES);
    addRecipes(user, { editor: scripted('mkdir "$1/bin"; cp /bin/echo "$1/bin/editor"') });
    Object.assign(user.env, {
      MY_OCI_TOKEN: REGISTRY_LOGIN.password,
      SSL_CERT_FILE: registry.certificate,
    });
    const spack = (line: string) => user.tspack(...line.split(" "));
    const manifest = user.path("spack.yaml");
    const image = `${registry.host}/me/buildcache`;

    await spack("env create --with-view view .");
    await spack("-e . add greeter");
    await spack("-e . install");
    expect((await user.spawn("./view/bin/greeter", [])).stdout).toBe("hello");

    const login = `--oci-username ${REGISTRY_LOGIN.user} --oci-password-variable MY_OCI_TOKEN`;
    await spack(`-e . mirror add ${login} --unsigned my-mirror oci://${image}`);
    expect(readFileSync(manifest, "utf8")).toMatch(
      /secret_variable: MY_OCI_TOKEN\n +signed: false/,
    );
    const pushed = await spack("-e . buildcache push my-mirror");
    expect(pushed).toContain(`==> Selected 3 specs to push to oci://${image}`);
    const [, tag] = /Pushed greeter@1\.0\/\w{7} to \S+:(greeter-1\.0-\w{32}\.spack)/.exec(pushed)!;

    writeFileSync(manifest, readFileSync(manifest, "utf8").replace("mirrors:", "mirrors::"));
    expect(await spack("-e . install --overwrite greeter")).toContain("from build cache");
    expect(linesOf(user, "built")).toEqual(["tool", "word", "greeter"]);
    await spack("-e . buildcache update-index my-mirror");
    expect(await spack("-e . buildcache list --allarch")).toMatch(
      /greeter@1\.0\ntool@1\.0\nword@1\.0/,
    );

    await registry.addBaseImage("base:24.04");
    const base = `--base-image ${registry.host}/base:24.04`;
    await spack(`-e . buildcache push --force ${base} my-mirror`);
    expect(await registry.runInImage(`me/buildcache:${tag}`, "greeter")).toBe("hello");

    await spack("-e . install --add editor");
    expect(await spack(`-e . buildcache push ${base} --tag both my-mirror`)).toContain(
      `==> Tagged ${image}:both`,
    );
    expect(await registry.runInImage("me/buildcache:both", "editor edits; greeter")).toBe(
      "edits\nhello",
    );

    await spack("-e . config add config:install_tree:padded_length:256");
    await spack("-e . install --cache-only");
    expect(await spack("-e . location -i greeter")).toContain("__spack_path_placeholder__");
    expect((await user.spawn("./view/bin/script", [])).stdout).toBe("hello");
  });
});
