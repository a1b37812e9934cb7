/** Places in the image. Sites' templates know them by these names. */
export const IMAGE_PATHS = {
  environment: "/opt/spack-environment",
  store: "/opt/software",
  view_parent: "/opt/views",
  view: "/opt/views/view",
  former_view: "/opt/view",
  tspack: "/opt/tspack",
  node: "/opt/tspack-node",
};

/** An environment's folder for what is generated. */
export const STATE_FOLDER = ".spack-env";

/** What a recipe copies in lies here, in the environment's folder, which is the build's context. */
export const CONTEXT_FOLDER = `${STATE_FOLDER}/container`;
