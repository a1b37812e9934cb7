import { BinaryFiles, type BinaryFile } from "../elf/binary-files.ts";
import { binariesIn, filesIn } from "../elf/binary.ts";
import type { Variables } from "../shell/modification.ts";
import { isSystemPath } from "../shell/system-paths.ts";
import { Disassembly } from "./code/disassembly.ts";
import { headerPathsIn, Headers } from "./headers/headers.ts";
import { isArchive } from "./linking/static-code.ts";
import type { Evidence } from "./prediction.ts";
import { runAbidiff, type Diff } from "./types/abidiff.ts";
import { consumerFacts, type ConsumerFacts } from "./types/consumer-knowledge.ts";
import { DebugInfo } from "./types/debug-info.ts";

/** Debug information is large, and a matrix needs few libraries' at a time. */
const KEPT_LIBRARIES = 8;

const SCRIPT = /\.(pyc?|jl|rb|p[lm]|lua|[Rr]|m?js|tcl|lisp|m)$|^\/(s?bin|libexec)\//;

function remembered<Key, Value>(known: Map<Key, Value>, key: Key, compute: () => Value): Value {
  if (!known.has(key)) known.set(key, compute());
  return known.get(key) as Value;
}

interface Contents {
  readonly files: readonly string[];
  readonly binaries: readonly BinaryFile[];
  readonly archives: readonly string[];
  readonly scripts: readonly string[];
  /** Why the others could not be read. */
  readonly problems: readonly string[];
}

/** Reads prefixes for checks. Checks that share one read nothing twice. */
export class Inspector {
  readonly files = new BinaryFiles();
  readonly #contents = new Map<string, Contents>();
  readonly #headers = new Map<string, Headers>();
  readonly #libraries = new Map<BinaryFile, DebugInfo>();
  readonly #consumers = new Map<BinaryFile, ConsumerFacts>();
  readonly #code = new Map<BinaryFile, Disassembly>();
  readonly #diffs = new Map<string, Promise<Evidence[]>>();

  /** `variables` are those that abidiff and objdump are found and run with. */
  constructor(private readonly variables: Variables) {}

  /** Nothing tells which files below /usr are a package's, so it has none there. */
  contentsOf(prefix: string): Contents {
    return remembered(this.#contents, prefix, () => {
      const problems: string[] = [];
      const found = isSystemPath(prefix) ? [] : binariesIn(prefix, (one) => problems.push(one));
      const binaries = found
        .map(({ path }) => this.files.open(path))
        .filter((file) => typeof file !== "string");
      // A file that cannot be read has settled the verdict already.
      const files = isSystemPath(prefix) || problems.length > 0 ? [] : filesIn(prefix);
      const isBinary = new Set(found.map(({ path }) => path));
      const scripts = files.filter(
        (path) => SCRIPT.test(path.slice(prefix.length)) && !isBinary.has(path),
      );
      return { files, binaries, archives: files.filter(isArchive), scripts, problems };
    });
  }

  /** Below /usr, only the paths are read at which the `other` build has headers. */
  headersOf(prefix: string, other: string): Headers {
    const model = isSystemPath(prefix) ? other : prefix;
    const key = `${prefix}\0${model}`;
    return remembered(this.#headers, key, () => new Headers(prefix, headerPathsIn(model)));
  }

  debugInfoOf(library: BinaryFile): DebugInfo {
    const info = this.#libraries.get(library) ?? new DebugInfo(library.binary.path);
    this.#libraries.delete(library);
    const [oldest] = this.#libraries.set(library, info).keys();
    if (this.#libraries.size > KEPT_LIBRARIES) this.#libraries.delete(oldest);
    return info;
  }

  codeOf(library: BinaryFile): Disassembly {
    return remembered(
      this.#code,
      library,
      () => new Disassembly(library.binary.path, this.variables),
    );
  }

  factsOf(consumer: BinaryFile): ConsumerFacts {
    const { path } = consumer.binary;
    return remembered(this.#consumers, consumer, () => consumerFacts(new DebugInfo(path)));
  }

  abidiff(diff: Diff): Promise<Evidence[]> {
    return remembered(this.#diffs, JSON.stringify(diff), () => runAbidiff(diff, this.variables));
  }
}
