import { TspackError } from "../../system/errors.ts";
import { itemsOf, textOf } from "../yaml/tree.ts";
import {
  keysAt,
  onLine,
  putBeneath,
  takeKey,
  translateFormats,
  type Translator,
} from "./translator.ts";

export function translateConcretization(translator: Translator): void {
  const node = takeKey(translator, [], "concretization", "concretization is now concretizer:unify");
  const manner = textOf(node);
  if (!node || manner === undefined) return;
  if (manner !== "together" && manner !== "separately") {
    throw new TspackError(
      "INVALID_CONFIG",
      `concretization must be together or separately, not "${manner}".`,
      {
        source: { file: translator.file, line: node.line },
        hint: "Replace it with concretizer:unify, which is true, false or when_possible.",
      },
    );
  }
  putBeneath(translator, ["concretizer"], onLine({ unify: manner === "together" }, node.line));
}

export function translateIncludeConcrete(translator: Translator): void {
  const form = "include_concrete is now an include of each spack.lock";
  const node = takeKey(translator, [], "include_concrete", form);
  const folders = itemsOf(node).flatMap((item) => textOf(item) ?? []);
  const files = folders.map((path) => `${path.replace(/\/(spack\.lock)?$/, "")}/spack.lock`);
  if (files.length > 0) putBeneath(translator, ["include"], onLine(files, node?.line));
}

export function translateViews(translator: Translator): void {
  for (const name of keysAt(translator, ["view"])) {
    translateFormats(translator, ["view", name, "projections"]);
  }
}
