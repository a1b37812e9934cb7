import type { Context } from "../../context/context.ts";
import { changeEnvironment, requireEnvironment } from "../../context/environment.ts";
import { viewAccessOf } from "../../context/view-access.ts";
import { writeDefaultView } from "../../environment/edit-views.ts";
import { DEFAULT_VIEW, viewsOf } from "../../environment/views.ts";
import { removeView, requireReplaceable } from "../../view/generations.ts";

/** `root` is true for the usual place, and false for no default view. */
export async function setDefaultView(context: Context, root: string | boolean): Promise<void> {
  const environment = requireEnvironment(
    context,
    `env view ${root === false ? "disable" : "enable"}`,
  );
  const rootNow = (): string | undefined =>
    viewsOf(environment.config, environment.directory).get(DEFAULT_VIEW)?.root;
  if (typeof root === "string") requireReplaceable(root);
  await changeEnvironment(context, environment, async () => {
    const before = rootNow();
    if (root === true ? before !== undefined : root === (before ?? false)) return;
    writeDefaultView(environment, root);
    if (before !== undefined && before !== rootNow())
      await removeView(before, viewAccessOf(context));
  });
  await (await import("./views.ts")).updateViews(context);
}
