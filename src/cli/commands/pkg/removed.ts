import { listingOf } from "./added.ts";

export default listingOf("removed");
