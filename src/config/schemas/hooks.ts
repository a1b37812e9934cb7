import { dictionary, either, list, record, text, texts } from "../schema.ts";

/** Each is a shell command, or a program and its arguments. */
const commands = list(either(text, texts));

/** Spack has no such section. */
export const hooks = record({
  pre_install: commands,
  post_install: commands,
  pre_uninstall: commands,
  post_uninstall: commands,
  on_install_start: commands,
  on_install_success: commands,
  on_install_failure: commands,
  on_install_cancel: commands,
  on_phase_success: commands,
  on_phase_error: commands,
  on_analyzer_save: commands,
});

/** A site's own analyzers, by name. Spack has no such section. */
export const analyzers = dictionary(
  record({ description: text, command: either(text, texts) }, ["command"]),
);
