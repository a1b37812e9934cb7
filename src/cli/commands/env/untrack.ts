import { removal } from "./remove.ts";

export default removal("untrack", {
  summary: "Forget tracked environments, keeping their files",
});
