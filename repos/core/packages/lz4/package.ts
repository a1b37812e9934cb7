import { makefilePackage } from "tspack/recipe";

export default makefilePackage({
  description: "Lossless compression that favours speed over size",
  homepage: "https://lz4.org",
  license: "BSD-2-Clause AND GPL-2.0-or-later",
  url: "https://github.com/lz4/lz4/archive/v{version}.tar.gz",
  versions: [
    {
      version: "1.9.4",
      sha256: "0b0e3aa07c8c063ddf40b082bdf7e37a1562bda40a0ff5272957f3e987e0e54b",
    },
  ],
  dependencies: ["c"],
  makeArgs: ({ prefix }) => [`PREFIX=${prefix}`],
  tests: {
    async test_round_trip({ prefix, run }) {
      await run(`${prefix}/bin/lz4`, ["-", "text.lz4"], { input: "some text" });
      await run(`${prefix}/bin/lz4`, ["--test", "text.lz4"]);
    },
  },
});
