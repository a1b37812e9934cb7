import { execFileSync } from "node:child_process";
import { expect } from "vitest";
import { pausePointsOf } from "../../support/pause.ts";
import { Sandbox } from "../../support/sandbox.ts";
import { removeScratch } from "../../support/scratch.ts";
import { addRecipes, SITE_FILES } from "../install/site.ts";
import { expectBetween, fingerprintOf, stateOf, type InstanceState } from "./instance-state.ts";
import { FILES, RECIPES, type Scenario } from "./scenarios.ts";

/** A scenario's command, run again and again from one saved state, and judged by a clean run. */
export class Trial {
  readonly sandbox = new Sandbox();
  readonly args: string[];
  /** Those that the clean run passed. */
  points: string[] = [];
  before!: InstanceState;
  after!: InstanceState;
  readonly #saved = this.sandbox.path("saved");
  readonly #repeatedFrom = new Set<string>();

  private constructor(scenario: Scenario) {
    this.args = scenario.command.split(" ");
  }

  static async prepare(scenario: Scenario): Promise<Trial> {
    const trial = new Trial(scenario);
    const { sandbox } = trial;
    sandbox.write({ ...SITE_FILES, ...FILES });
    addRecipes(sandbox, RECIPES);
    for (const command of scenario.after ?? []) await sandbox.tspack(...command.split(" "));
    sandbox.write(scenario.files ?? {});
    execFileSync("cp", ["-a", sandbox.instance, trial.#saved]);
    trial.before = await trial.state();
    // The first run fills the user's caches, with steps that no later one takes.
    await sandbox.tspack(...trial.args);
    trial.rewind();
    trial.points = await pausePointsOf(sandbox, trial.args);
    trial.after = await trial.state();
    expect(trial.after).not.toEqual(trial.before);
    return trial;
  }

  rewind(): void {
    removeScratch(this.sandbox.instance);
    execFileSync("cp", ["-a", this.#saved, this.sandbox.instance]);
  }

  state(): Promise<InstanceState> {
    return stateOf(this.sandbox.instance);
  }

  /** Every recorded package verifies, and nothing is lost or half-written. */
  async expectNoHarm(): Promise<InstanceState> {
    const now = await this.state();
    expectBetween(now, this.before, this.after);
    return now;
  }

  /**
   * Running the command again leaves just what a clean run does. Many faults leave the very same
   * files, and one run from those shows it for them all.
   */
  async expectRepeatFinishes(): Promise<void> {
    const left = await this.expectNoHarm();
    const fingerprint = JSON.stringify(left) + fingerprintOf(this.sandbox.instance);
    if (this.#repeatedFrom.has(fingerprint)) return;
    const { exitCode, stderr } = await this.sandbox.attempt(this.args);
    // One that was killed with all its work done may say that there is nothing to do it to.
    if (exitCode !== 0) expect(left, stderr).toEqual(this.after);
    expect(await this.state()).toEqual(this.after);
    this.#repeatedFrom.add(fingerprint);
  }
}
