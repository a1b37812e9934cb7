import { describe, expect, it } from "vitest";
import { specFilesIn, specsFromArguments } from "../../src/operations/concretize/parse-request.ts";
import { stringifyYaml } from "../../src/config/yaml/render.ts";
import { specToJson } from "../../src/spec/spec-json.ts";
import { sampleGraph } from "../spec/sample-graph.ts";
import { temporaryDirectory } from "../support/temporary.ts";

const app = sampleGraph();
const json = JSON.stringify(specToJson(app));
const contextWith = (files) => ({ workingDirectory: temporaryDirectory(files) });

describe("spec files on a command line", () => {
  it.each([
    ["app.json", json],
    ["my specs/app+1.json", `\ufeff${json}`],
    ["./app.yaml", stringifyYaml(specToJson(app))],
  ])("%s stands for its root", (path, text) => {
    const context = contextWith({ [path]: text });
    const words = ["zlib", path];
    expect(specsFromArguments(context, words).map(String)).toEqual(["zlib", `app/${app.hash}`]);
    expect(specFilesIn(context, words).map(specToJson)).toEqual([specToJson(app)]);
  });

  it("can be a dependency", () => {
    const specs = specsFromArguments(contextWith({ "app.json": json }), ["top ^./app.json"]);
    expect(specs.map(String)).toEqual([`top ^app/${app.hash}`]);
  });

  it.each([
    ["./absent.json", "There is no spec file"],
    ["./cut.json", "not valid JSON"],
    ["./spack.yaml", "not a spec file"],
  ])("%s is refused", (path, message) => {
    const context = contextWith({ "cut.json": json.slice(0, 50), "spack.yaml": "spack: {}" });
    expect(() => specsFromArguments(context, [path])).toThrow(message);
  });
});
