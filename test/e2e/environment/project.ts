import { readFileSync } from "node:fs";
import type { Sandbox } from "../../support/sandbox.ts";
import { scripted } from "../install/site.ts";

/** A recipe that installs a program of its own name, which prints that name. */
export function program(name: string, fields: object = {}, more = ""): string {
  const script = `mkdir $1/bin; printf '#!/bin/sh\\necho ${name}\\n' > $1/bin/${name}; chmod +x $1/bin/${name}`;
  return scripted(script, fields, more);
}

export const versions = (...list: string[]) => ({ versions: list.map((version) => ({ version })) });

export const needs = (...specs: (string | object)[]) => ({
  dependencies: specs.map((spec) => (typeof spec === "string" ? { spec } : spec)),
});

/** The environment in the folder `name` of a sandbox. */
export class Project {
  constructor(
    readonly sandbox: Sandbox,
    manifest: string,
    readonly name = "project",
  ) {
    sandbox.write({ [`${name}/spack.yaml`]: manifest });
  }

  path = (...parts: string[]) => this.sandbox.path(this.name, ...parts);
  read = (file: string) => readFileSync(this.path(file), "utf8");
  run = (...args: string[]) => this.sandbox.tspack("-e", this.path(), ...args);
  attempt = (...args: string[]) => this.sandbox.attempt(["-e", this.path(), ...args]);

  get lock() {
    return JSON.parse(this.read("spack.lock"));
  }

  /** Every locked package as NAME@VERSION, sorted. */
  get locked(): string[] {
    const nodes = Object.values<{ name: string; version: string }>(this.lock.concrete_specs);
    return nodes.map(({ name, version }) => `${name}@${version}`).sort();
  }

  /** The one nearest to the roots. The build that a rewired package was copied from has its name too. */
  hashOf(name: string): string {
    const { roots, concrete_specs: nodes } = this.lock;
    const hashes = new Set<string>(roots.map(({ hash }: { hash: string }) => hash));
    for (const hash of hashes) {
      if (nodes[hash].name === name) return hash;
      for (const dependency of nodes[hash].dependencies ?? []) hashes.add(dependency.hash);
    }
    throw new Error(`${name} is not locked`);
  }
}
