import { resolve } from "node:path";
import nunjucks from "nunjucks";
import { messageOf, TspackError } from "../../system/errors.ts";
import { readIfFile } from "../tree-files.ts";
import type { TemplateContext } from "./context.ts";
import { BUNDLED_TEMPLATES } from "./directories.ts";
import { FILTERS } from "./filters.ts";
import { addJinja, fromJinja } from "./jinja.ts";

/** The templates of `config:template_dirs` and ours, each compiled once. */
export class Templates {
  readonly #environment: nunjucks.Environment;
  #hasJinja = false;

  constructor(private readonly directories: readonly string[]) {
    const loader = { getSource: (name: string) => this.#source(name) };
    const options = { autoescape: false, trimBlocks: true, lstripBlocks: true };
    this.#environment = new nunjucks.Environment(loader, options);
    addJinja(this.#environment);
    for (const [name, filter] of Object.entries(FILTERS)) {
      this.#environment.addFilter(name, filter as (...values: unknown[]) => unknown);
    }
  }

  render(name: string, context: TemplateContext, packageName: string): string {
    try {
      return this.#environment.render(name, context);
    } catch (cause) {
      if (cause instanceof TspackError) throw cause;
      const reason = messageOf(cause).replace(/\s*\n\s*(\w*Error: )*/g, " ");
      const message = `The template ${name} cannot be rendered for ${packageName}: ${reason}`;
      throw new TspackError("BAD_TEMPLATE", message, { cause });
    }
  }

  #source(name: string): nunjucks.LoaderSource {
    for (const directory of this.directories) {
      const path = resolve(directory, name);
      const text = readIfFile(path);
      if (text === undefined) continue;
      if (directory === BUNDLED_TEMPLATES) return { src: text, path, noCache: false };
      // This adds slices, `True`, `None` and `items()`. It slows every lookup, so ours do without.
      if (!this.#hasJinja) nunjucks.installJinjaCompat();
      this.#hasJinja = true;
      return { src: fromJinja(text), path, noCache: false };
    }
    throw new TspackError("NO_TEMPLATE", `The template ${name} was not found.`, {
      hint: `Add its folder to config:template_dirs. Searched: ${this.directories.join(", ")}.`,
    });
  }
}
