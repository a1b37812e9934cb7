import { adding } from "./symlink.ts";

export default adding("copy", "Add packages as copies", ["relocate"]);
