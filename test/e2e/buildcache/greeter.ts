import { scripted } from "../install/site.ts";

const withWord = `word=$(cat "$HOME/word-prefix")`;
const notes = (name: string) => `echo ${name} >> "$HOME/built"; mkdir "$1/bin" "$1/lib"; cd "$1"`;

/** A program, its library, a script that the program interprets, and a tool that only builds need. */
const GREETER = {
  tool: scripted(notes("tool")),
  word: scripted(
    `${notes("word")}; echo "$1" > "$HOME/word-prefix"
     echo 'const char *word(void) { return "hello"; }' | cc -xc - -shared -fPIC -o lib/libword.so`,
    { dependencies: [{ spec: "tool", type: "build" }] },
  ),
  greeter: scripted(
    `${notes("greeter")}; ${withWord}
     echo 'int puts(const char *); const char *word(void); int main(void) { puts(word()); }' |
       cc -xc - -o bin/greeter -L"$word/lib" -lword -Wl,-rpath,"$word/lib"
     echo "#!$1/bin/greeter" > bin/script; chmod +x bin/script`,
    { dependencies: ["word"] },
    `setupRunEnvironment(env, { prefix }) { env.set("GREETER_HOME", prefix); },`,
  ),
};

export const GREETER_FILES = {
  "repo/repo.yaml": "repo:\n  namespace: site\n",
  ".spack/repos.yaml": "repos::\n  site: ../repo\n",
  ".spack/mirrors.yaml": "mirrors:: {}\n",
  ...Object.fromEntries(
    Object.entries(GREETER).map(([name, text]) => [`repo/packages/${name}/package.ts`, text]),
  ),
};
