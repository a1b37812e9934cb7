/** One recipe repository on disk, as its repo.yaml describes it. */
export interface Repository {
  readonly namespace: string;
  /** The folder holding repo.yaml. */
  readonly root: string;
  /** Spack's package API: [1, 0], [2, 2]... */
  readonly api: readonly [major: number, minor: number];
  /** The folder with one subfolder for each package. */
  readonly packagesDirectory: string;
  /** From API 2 on, the folder holding `spack_repo`, from which Python recipes are imported. */
  readonly importRoot?: string;
}

/** One package.ts or package.py. */
export interface RecipeFile {
  readonly name: string;
  readonly path: string;
  readonly repository: Repository;
}

/** API 2 names folders as Python names modules: `py-numpy` is in py_numpy, and `7zip` in _7zip. */
export function packageNameOf(folder: string, { api }: Repository): string {
  return api[0] < 2 ? folder : folder.replace(/^_/, "").replaceAll("_", "-");
}

const PYTHON_KEYWORDS =
  /^(and|as|assert|async|await|break|class|continue|def|del|elif|else|except|finally|for|from|global|if|import|in|is|lambda|nonlocal|not|or|pass|raise|return|try|while|with|yield)$/;

export function folderNameOf(name: string, { api }: Repository): string {
  if (api[0] < 2) return name;
  return (/^\d/.test(name) || PYTHON_KEYWORDS.test(name) ? "_" : "") + name.replaceAll("-", "_");
}

export type LanguageName = "python" | "typescript";

/** A folder that holds both is read as Spack reads it. */
export const RECIPE_FILE_NAMES = ["package.py", "package.ts"] as const;

export function languageOf(path: string): LanguageName {
  return path.endsWith(".py") ? "python" : "typescript";
}
