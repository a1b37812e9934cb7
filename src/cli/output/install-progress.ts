import { StringDecoder } from "node:string_decoder";
import { stripVTControlCharacters } from "node:util";
import { isBuilt, secondsLeft, type TaskSeconds } from "../../install/build-times.ts";
import type { InstallEvent, TaskResult } from "../../install/executor.ts";
import type { InstallTask } from "../../install/install-plan.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { Paint } from "../../system/paint.ts";
import { formatDuration, installedLine, packageLine } from "./install-lines.ts";
import type { Terminal } from "./terminal.ts";

export interface ProgressSettings {
  /** Show what builds print. */
  readonly verbose: boolean;
  /** Whether the terminal can move its cursor. */
  readonly canRedraw: boolean;
  readonly prefixOf: (node: ConcreteSpec) => string;
  readonly recordedSeconds: (tasks: readonly InstallTask[]) => TaskSeconds;
}

interface Running {
  readonly started: number;
  readonly decoder: StringDecoder;
  activity: string;
  lastLine: string;
  unfinishedLine: string;
}

const SPINNER = "|/-\\";
const FRAME_MILLISECONDS = 100;
const ENDINGS = {
  failed: ["x", "failed"],
  stopped: ["-", "stopped as asked"],
  skipped: ["-", "skipped: a dependency was not installed"],
  cancelled: ["-", "cancelled"],
  queued: [" ", "left in the queue"],
} as const;

/** On a terminal, a line for each running build is redrawn below the finished ones. */
export class InstallProgress {
  readonly #running = new Map<InstallTask, Running>();
  readonly #paint: Paint;
  readonly #live: boolean;
  readonly #timer: NodeJS.Timeout | undefined;
  #total = 0;
  #unfinished = new Set<InstallTask>();
  /** Of earlier builds of the same packages, and of those that this run has finished. */
  #knownSeconds = new Map<InstallTask, number>();
  #drawnLines = 0;

  constructor(
    private readonly terminal: Terminal,
    private readonly settings: ProgressSettings,
  ) {
    this.#paint = terminal.paint;
    this.#live = settings.canRedraw && terminal.outputIsTerminal;
    if (!this.#live) return;
    this.#timer = setInterval(() => this.#draw(), FRAME_MILLISECONDS);
    terminal.beforeWrite = () => this.#erase();
  }

  readonly report = (event: InstallEvent): void => {
    if (event.kind === "planned") this.#plan(event.tasks);
    else if (event.kind === "finished") this.#finish(event.result);
    else if (event.kind === "output") this.#takeOutput(event.task, event.output);
    else if (event.kind === "stale")
      this.terminal.status(`Rebuilding ${event.task.node.name}: ${event.reason}`);
    else if (event.kind === "download") {
      const { receivedBytes, totalBytes } = event;
      const amount = totalBytes
        ? `${Math.floor((100 * receivedBytes) / totalBytes)}%`
        : `${(receivedBytes / 1e6).toFixed(1)} MB`;
      this.#stateOf(event.task).activity = `fetching ${amount}`;
    } else {
      const activity = event.place ? `${event.activity} ${event.place}` : event.activity;
      this.#stateOf(event.task).activity = activity;
      if (!this.#live)
        this.terminal.write(`${packageLine(" ", event.task.node, activity, this.#paint)}\n`);
    }
  };

  close(): void {
    clearInterval(this.#timer);
    this.#erase();
    this.terminal.beforeWrite = undefined;
  }

  #plan(tasks: readonly InstallTask[]): void {
    this.#total = tasks.length;
    this.#unfinished = new Set(tasks);
    if (this.#live) this.#knownSeconds = new Map(this.settings.recordedSeconds(tasks));
  }

  #summary(): string {
    const now = performance.now();
    const elapsed = new Map(
      [...this.#running].map(([task, { started }]) => [task, (now - started) / 1000]),
    );
    const left = secondsLeft([...this.#unfinished], this.#knownSeconds, elapsed) ?? 0;
    const done = `${this.#total - this.#unfinished.size} of ${this.#total} done`;
    return left < 1 ? done : `${done}, about ${formatDuration(left)} left`;
  }

  #stateOf(task: InstallTask): Running {
    const state = this.#running.get(task) ?? {
      started: performance.now(),
      decoder: new StringDecoder(),
      activity: "starting",
      lastLine: "",
      unfinishedLine: "",
    };
    this.#running.set(task, state);
    return state;
  }

  #takeOutput(task: InstallTask, output: string | Uint8Array): void {
    const { verbose } = this.settings;
    if (!verbose && !this.#live) return;
    const state = this.#stateOf(task);
    const lines = (state.unfinishedLine + state.decoder.write(output)).split("\n");
    state.unfinishedLine = lines.pop() ?? "";
    if (!verbose) state.lastLine = lines.findLast((line) => line.trim() !== "") ?? state.lastLine;
    // Builds run side by side, so their lines say whose they are.
    const label = this.#total > 1 ? this.#paint("dim", `${task.node.name} | `) : "";
    if (verbose && lines.length > 0)
      this.terminal.write(lines.map((line) => `${label}${line}\n`).join(""));
  }

  #finish({ task, status, seconds, logPath }: TaskResult): void {
    const { node } = task;
    if (this.#running.get(task)?.unfinishedLine) this.#takeOutput(task, "\n");
    this.#running.delete(task);
    this.#unfinished.delete(task);
    if (status === "installed" && isBuilt(task)) this.#knownSeconds.set(task, seconds);
    if (status === "installed" || status === "found") {
      const time = status === "found" || node.external ? "" : ` (${formatDuration(seconds)})`;
      const detail = this.settings.prefixOf(node) + this.#paint("dim", time);
      this.terminal.write(`${installedLine(node, detail, this.#paint)}\n`);
    } else {
      const [mark, text] = ENDINGS[status];
      const detail = logPath && status !== "cancelled" ? `${text}: ${logPath}` : text;
      this.terminal.write(`${packageLine(mark, node, detail, this.#paint)}\n`);
    }
  }

  #runningLine({ node }: InstallTask, state: Running, width: number): string {
    const elapsed = performance.now() - state.started;
    const mark = SPINNER[Math.floor(elapsed / FRAME_MILLISECONDS) % SPINNER.length];
    const detail = `${state.activity} (${formatDuration(elapsed / 1000)})`;
    const plain = packageLine(mark, node, detail, (_style, text) => text);
    // A line that wraps could not be erased, and only ASCII is sure to be one column wide.
    if (plain.length >= width) return plain.slice(0, width);
    const said = stripVTControlCharacters(state.lastLine.slice(0, 4 * width)).replace(
      /[^!-~]+/g,
      " ",
    );
    const tail = this.#paint("dim", `  ${said.trim()}`.slice(0, width - plain.length));
    return `[${mark}]${packageLine(" ", node, detail, this.#paint).slice(3)}${tail}`;
  }

  #draw(): void {
    if (this.#total === 0) return;
    const width = this.terminal.columns - 1;
    const lines = [...this.#running]
      .slice(0, Math.max(1, (process.stdout.rows || 24) - 2))
      .map(([task, state]) => this.#runningLine(task, state, width));
    lines.push(this.#paint("dim", this.#summary().slice(0, width)));
    // One write that erases and draws does not flicker.
    const erasure = this.#erasure();
    this.terminal.write(`${erasure}${lines.join("\n")}\n`);
    this.#drawnLines = lines.length;
  }

  #erasure(): string {
    const count = this.#drawnLines;
    this.#drawnLines = 0;
    return count === 0 ? "" : `\r\u001b[${count}A\u001b[J`;
  }

  #erase(): void {
    if (this.#drawnLines > 0) this.terminal.write(this.#erasure());
  }
}
