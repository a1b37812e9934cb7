import { switching } from "./enable.ts";

export default switching("Forbid `now`", false);
