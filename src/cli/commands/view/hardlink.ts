import { adding } from "./symlink.ts";

export default adding("hardlink", "Add packages as hard links", ["hard"]);
