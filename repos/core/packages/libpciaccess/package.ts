import { mesonPackage } from "tspack/recipe";

export default mesonPackage({
  description: "Lists PCI devices and reaches their registers",
  homepage: "https://gitlab.freedesktop.org/xorg/lib/libpciaccess",
  license: "X11",
  url: "https://www.x.org/archive/individual/lib/libpciaccess-{version}.tar.gz",
  versions: [
    { version: "0.17", sha256: "bf6985a77d2ecb00e2c79da3edfb26b909178ffca3f2e9d14ed0620259ab733b" },
  ],
  dependencies: ["c"],
  conflicts: ["platform=darwin"],
});
