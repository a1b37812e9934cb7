import { translateCompilers } from "./compilers.ts";
import { translateConfig } from "./config.ts";
import { translateModules } from "./modules.ts";
import { translatePackages } from "./packages.ts";
import { translateRepos } from "./repos.ts";
import {
  translateConcretization,
  translateIncludeConcrete,
  translateViews,
} from "./environment.ts";
import type { TranslationSettings, Translator } from "./translator.ts";
import { YamlDocument } from "../yaml/document.ts";
import type { YamlNode } from "../yaml/tree.ts";

export interface Translation {
  readonly sections: YamlNode;
  /** The older forms that were found, in words for the user. */
  readonly notes: readonly { readonly form: string; readonly line?: number }[];
}

/** Brings a mapping of sections up to date. A setting may move to another section. */
export function translateOlderForms(
  sections: YamlNode,
  settings: TranslationSettings,
): Translation {
  const tree = { root: sections };
  const notes: { form: string; line?: number }[] = [];
  const translator: Translator = {
    ...settings,
    sections: new YamlDocument(tree),
    note: (form, { line }) => notes.push({ form, line }),
  };
  translateModules(translator);
  translateConfig(translator);
  translatePackages(translator);
  translateCompilers(translator);
  translateRepos(translator);
  translateConcretization(translator);
  translateIncludeConcrete(translator);
  translateViews(translator);
  return { sections: tree.root, notes };
}
