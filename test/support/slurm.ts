import { execa, type ResultPromise } from "execa";
import { randomBytes } from "node:crypto";
import { lookup } from "node:dns/promises";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import { hostname, userInfo } from "node:os";
import { join } from "node:path";
import { vi } from "vitest";
import { preparedPath } from "./requirements.ts";
import { makeScratch, removeScratch, writeFiles } from "./scratch.ts";

const program = (path: string) => preparedPath(`slurm/usr/${path}`);

/** For `hasTools`. */
export const SLURM_TOOLS = [
  "sbin/munged",
  "sbin/slurmctld-wlm",
  "sbin/slurmd-wlm",
  "bin/sbatch",
].map(program);

const NODES = ["n1", "n2"];

async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer());
  for (const server of servers)
    await new Promise<void>((done) => server.listen(0, "127.0.0.1", done));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  for (const server of servers) await new Promise((done) => server.close(done));
  return ports;
}

function pluginDirectory(): string {
  const candidates = readdirSync(program("lib")).map((name) => program(`lib/${name}/slurm-wlm`));
  return candidates.find(existsSync)!;
}

/** The partition "all" is the default; "first" and "second" have one node each. */
function configText(root: string, host: string, [controller, ...ports]: number[]): string {
  const { username } = userInfo();
  const nodes = NODES.map(
    (name, at) =>
      `NodeName=${name} NodeHostname=${host} NodeAddr=127.0.0.1 Port=${ports[at]} CPUs=4`,
  );
  return `ClusterName=test
SlurmctldHost=${host}(127.0.0.1)
SlurmctldPort=${controller}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=${username}
SlurmdUser=${username}
AuthInfo=socket=${root}/munge.socket
PluginDir=${pluginDirectory()}
PlugStackConfig=/dev/null
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0,sched_interval=1
MessageTimeout=60
StateSaveLocation=${root}/state
SlurmctldPidFile=${root}/slurmctld.pid
SlurmdSpoolDir=${root}/%n
SlurmdPidFile=${root}/%n.pid
${nodes.join("\n")}
PartitionName=all Nodes=ALL Default=YES
PartitionName=first Nodes=n1
PartitionName=second Nodes=n2
`;
}

export interface QueuedJob {
  id: string;
  /** Of the package. */
  name: string;
  state: string;
}

/** Real Slurm with two nodes. It has a key, a socket and ports of its own, all on this machine. */
export class SlurmCluster {
  readonly root = makeScratch();
  /** With these, the Slurm commands reach this cluster and no other. */
  readonly env = {
    SLURM_CONF: join(this.root, "slurm.conf"),
    LD_LIBRARY_PATH: pluginDirectory(),
  };
  readonly binDirectory = program("bin");
  readonly #daemons = new Map<string, ResultPromise>();
  #launcher: string[] = [];

  async start(): Promise<void> {
    const { root } = this;
    // The daemons listen on the address of the host's name, so they must see one that is local.
    const addresses = await lookup(hostname(), { all: true, family: 4 }).catch(() => []);
    const isLocal =
      addresses.length > 0 && addresses.every(({ address }) => address === "127.0.0.1");
    if (!isLocal)
      this.#launcher = ["unshare", "--uts", "sh", "-c", 'hostname localhost && exec "$@"', "sh"];
    const host = isLocal ? hostname().split(".")[0] : "localhost";
    writeFiles(root, {
      "slurm.conf": configText(root, host, await freePorts(3)),
      "state/.keep": "",
    });
    writeFileSync(join(root, "munge.key"), randomBytes(128), { mode: 0o600 });
    const files = ["key", "pid", "seed"].map((kind) => `--${kind}-file=${root}/munge.${kind}`);
    this.#launch(
      "munged",
      "munged",
      "--foreground",
      "--force",
      `--socket=${root}/munge.socket`,
      ...files,
    );
    await this.#until(() => existsSync(join(root, "munge.socket")));
    this.#launch("controller", "slurmctld-wlm", "-D", "-i");
    for (const node of NODES)
      this.#launch(node, "slurmd-wlm", "-D", "-N", node, "-d", program("sbin/slurmstepd-wlm"));
    await this.#until(
      async () => (await this.run("sinfo", "-h", "-p", "all", "-o", "%t %D")) === "idle 2",
    );
  }

  async run(name: string, ...args: string[]): Promise<string> {
    return (await execa(program(`bin/${name}`), args, { env: this.env, extendEnv: false })).stdout;
  }

  /** Those that start below a folder, oldest first. */
  async jobs(below: string): Promise<QueuedJob[]> {
    const lines = (
      await this.run("squeue", "-h", "-t", "all", "-S", "i", "-o", "%i|%j|%T|%Z")
    ).split("\n");
    return lines
      .map((line) => line.split("|"))
      .filter((fields) => fields[3]?.startsWith(below))
      .map(([id, name, state]) => ({ id, name: name.replace(/^tspack-|-\w{7}$/g, ""), state }));
  }

  /** Like a power cut: the node's daemon and the processes of its job end without a word. */
  async killNode(node: string, jobProcess: number): Promise<void> {
    const chain = [jobProcess];
    const statusOf = (id: number) => readFileSync(`/proc/${id}/status`, "utf8");
    // It throws, and kills nothing, if the process is not a job's.
    while (!/^Name:\s*slurmstepd/.test(statusOf(chain[0])))
      chain.unshift(Number(/^PPid:\s*(\d+)/m.exec(statusOf(chain[0]))![1]));
    this.#daemons.get(node)!.kill("SIGKILL");
    for (const id of chain) process.kill(id, "SIGKILL");
    // The controller does this by itself after SlurmdTimeout, which is five minutes.
    await this.run("scontrol", "update", `NodeName=${node}`, "State=DOWN", "Reason=silent");
  }

  async stop(): Promise<void> {
    try {
      await this.run("scancel", "--quiet", `--user=${userInfo().username}`);
      await this.#until(async () => (await this.run("squeue", "-h")) === "");
    } finally {
      for (const daemon of this.#daemons.values()) daemon.kill("SIGKILL");
      await Promise.all(this.#daemons.values());
      removeScratch(this.root);
    }
  }

  #launch(label: string, name: string, ...args: string[]): void {
    const [first, ...rest] = [...this.#launcher, program(`sbin/${name}`), ...args];
    const log = { file: join(this.root, `${label}.log`), append: true };
    const env = { ...this.env, PATH: "/usr/bin:/bin" };
    this.#daemons.set(
      label,
      execa(first, rest, {
        env,
        extendEnv: false,
        reject: false,
        buffer: false,
        stdout: "ignore",
        stderr: log,
      }),
    );
  }

  async #until(condition: () => boolean | Promise<boolean>): Promise<void> {
    await vi.waitFor(
      async () => {
        if (await condition()) return;
        const logs = [...this.#daemons.keys()].map((label) =>
          readFileSync(join(this.root, `${label}.log`), "utf8"),
        );
        throw new Error(`Slurm is not ready:\n${logs.join("\n")}`);
      },
      { timeout: 90_000, interval: 100 },
    );
  }
}
