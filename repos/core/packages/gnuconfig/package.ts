import { existsSync } from "node:fs";
import { genericPackage } from "tspack/recipe";

const SYSTEM_FOLDERS = ["/usr/share/misc", "/usr/lib/rpm/redhat", "/usr/share/libtool/build-aux"];

export default genericPackage({
  description: "The system's config.guess and config.sub, for releases older than the processor",
  homepage: "https://www.gnu.org/software/config",
  tags: ["build-tools"],
  hasCode: false,
  versions: [{ version: "1.0" }],
  install({ copyToPrefix, log }) {
    const folder = SYSTEM_FOLDERS.find((each) => existsSync(`${each}/config.guess`));
    if (folder) copyToPrefix(`${folder}/config.{guess,sub}`, ".");
    else log("The system has no config.guess, so packages will keep their own.");
  },
});
