import { execa } from "execa";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { preparedPath } from "./requirements.ts";
import { addPrograms } from "./root-filesystem.ts";
import { writeFiles } from "./scratch.ts";
import { temporaryDirectory } from "./temporary.ts";

const REGISTRY = preparedPath("docker-registry/usr/bin/docker-registry");

/** For `hasTools`. */
export const REGISTRY_TOOLS = [REGISTRY, "htpasswd", "skopeo", "umoci", "unshare"];
export const REGISTRY_LOGIN = { user: "builder", password: "open-sesame" };

/** Debian's registry on 127.0.0.1, with a password, for the current test. */
export async function temporaryRegistry({ tls = false } = {}) {
  const folder = temporaryDirectory();
  const run = (program: string, ...args: string[]) => execa(program, args, { cwd: folder });
  const { user, password } = REGISTRY_LOGIN;
  await run("htpasswd", "-cbB", "-C", "4", "passwords", user, password);
  const [certificate, key] = [join(folder, "certificate.pem"), join(folder, "key.pem")];
  if (tls) {
    const request = "req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=test";
    const names = ["-addext", "subjectAltName=IP:127.0.0.1"];
    await run("openssl", ...request.split(" "), ...names, "-keyout", key, "-out", certificate);
  }
  const config = {
    version: "0.1",
    log: { accesslog: { disabled: true } },
    storage: { filesystem: { rootdirectory: join(folder, "data") } },
    auth: { htpasswd: { realm: "test", path: join(folder, "passwords") } },
    http: { addr: "127.0.0.1:0", ...(tls && { tls: { certificate, key } }) },
  };
  writeFiles(folder, { "config.yml": JSON.stringify(config) });
  // It takes any REGISTRY_ variable for a setting.
  const server = execa(REGISTRY, ["serve", join(folder, "config.yml")], {
    env: { PATH: process.env.PATH },
    extendEnv: false,
    reject: false,
  });
  onTestFinished(async () => {
    server.kill();
    await server;
  });
  const host = await new Promise<string>((resolve, reject) => {
    let log = "";
    server.stderr.on("data", (chunk) => {
      const address = /listening on (127\.0\.0\.1:\d+)\D/.exec((log += chunk))?.[1];
      if (address) resolve(address);
    });
    void server.then(() => reject(new Error(log)));
  });

  const skopeo = (side: "src" | "dest", from: string, to: string) =>
    run(
      "skopeo",
      ...["--insecure-policy", "copy", `--${side}-tls-verify=false`],
      ...[`--${side}-creds=${user}:${password}`, from, to],
    );
  let pulls = 0;
  return {
    host,
    certificate,
    url: `${tls ? "oci" : "oci+http"}://${host}`,
    blobFolder: join(folder, "data/docker/registry/v2/blobs"),
    /** Pushes an image of a shell and these programs, with the C library, as `NAME:TAG`. */
    async addBaseImage(name: string, programs: readonly string[] = ["cat"]) {
      addPrograms(join(folder, "base-files"), programs);
      await run("umoci", "init", "--layout", "base");
      await run("umoci", "new", "--image", "base:one");
      await run("umoci", "insert", "--rootless", "--image", "base:one", "base-files", "/");
      await skopeo("dest", "oci:base:one", `docker://${host}/${name}`);
    },
    /** Pulls and unpacks `NAME:TAG`, and runs a shell command in it with the image's variables. */
    async runInImage(name: string, command: string): Promise<string> {
      const bundle = `bundle-${pulls++}`;
      await skopeo("src", `docker://${host}/${name}`, "oci:pulled:one");
      await run("umoci", "unpack", "--rootless", "--image", "pulled:one", bundle);
      const { env } = JSON.parse((await run("cat", `${bundle}/config.json`)).stdout).process;
      const root = ["unshare", "--map-root-user", `--root=${bundle}/rootfs`];
      return (await run("env", "-i", ...env, ...root, "/bin/sh", "-c", command)).stdout;
    },
  };
}
