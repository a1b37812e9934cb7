import { defineCommand } from "../parser/command.ts";
import { completeLine } from "../parser/completion/complete-line.ts";

/** The shell inserts a candidate as it is, so one that would need quotes is not offered. */
const PLAIN_WORD = /^[\w@%+=:,./~^-]+$/;

export default defineCommand({
  summary: "Print what may finish a command line, for the completion scripts",
  description: "Each line is a word, a tab and a description. `:files` leaves it to the shell.",
  hidden: true,
  arguments: "LINE",
  options: {
    replacing: {
      type: "string",
      value: "TEXT",
      help: "The end of the last word, if the shell replaces no more than that",
    },
  },
  async run({ options: { replacing }, positionals: [line] }, context) {
    const { word, candidates } = await completeLine(context, line);
    if (candidates === "files") return context.terminal.print(":files");
    const kept =
      replacing !== undefined && word.endsWith(replacing) ? word.length - replacing.length : 0;
    const fitting = candidates.filter(({ text }) => text.startsWith(word) && PLAIN_WORD.test(text));
    const lines = [...new Map(fitting.map(({ text, about = "" }) => [text, about]))].map(
      ([text, about]) => `${text.slice(kept)}\t${about.replace(/[\s\p{Cc}]+/gu, " ").trim()}\n`,
    );
    context.terminal.write(lines.join(""));
  },
});
