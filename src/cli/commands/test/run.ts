import { testPackages } from "../../../operations/packaging/run-tests.ts";
import { namedInstallations } from "../../../operations/query/named-installations.ts";
import { cleanlinessOptions, dirtyChoice } from "../../options/build.ts";
import { junitChoice, reportOptions } from "../../options/report.ts";
import { summaryLine } from "../../output/test-summary.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Run the stand-alone tests of installed packages (all of them by default)",
  arguments: "[SPEC...]",
  options: {
    alias: { type: "string", value: "NAME", help: "Name the results, for `test results`" },
    "fail-fast": { type: "boolean", help: "Stop a package's tests at its first failure" },
    "fail-first": { type: "boolean", help: "Stop at the first package that fails" },
    externals: { type: "boolean", help: "Test externals too" },
    explicit: { type: "boolean", short: "x", help: "Test only what was installed by name" },
    "keep-stage": { type: "boolean", help: "Keep the folders of tests that pass" },
    timeout: { type: "integer", value: "SECONDS", help: "Fail a package whose tests take longer" },
    ...cleanlinessOptions,
    ...reportOptions,
  },
  changes: true,
  async run({ options, positionals }, context) {
    const { terminal } = context;
    const junit = junitChoice(options);
    const nodes = await namedInstallations(context, positionals, {
      all: true,
      explicit: options.explicit || undefined,
    });
    if (nodes.length === 0) return terminal.status("No installed packages to test");
    await testPackages(context, nodes, {
      ...options,
      junit,
      dirty: dirtyChoice(options),
      onOutput: context.options.verbose ? (output) => terminal.write(output) : undefined,
      onEnd: (results) => terminal.print(summaryLine(results.map(({ status }) => status))),
    });
  },
});
