import { makefilePackage } from "tspack/recipe";

export default makefilePackage({
  description: "Lists the contents of folders as an indented tree",
  homepage: "https://oldmanprogrammer.net/source.php?dir=projects/tree",
  license: "GPL-2.0-or-later",
  url: [
    "https://oldmanprogrammer.net/tar/tree/tree-{version}.tgz",
    "http://mama.indstate.edu/users/ice/tree/src/tree-{version}.tgz",
  ],
  versions: [
    {
      version: "2.1.0",
      sha256: "0160c535bff2b0dc6a830b9944e981e3427380f63e748da96ced7071faebabf6",
    },
  ],
  dependencies: ["c"],
  makeArgs: ({ prefix, env }) => [`PREFIX=${prefix}`, `MANDIR=${prefix}/share/man`, `CC=${env.CC}`],
});
