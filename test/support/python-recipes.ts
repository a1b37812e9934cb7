const className = (name: string) =>
  name.replace(/(?:^|-)(.)/g, (_, letter) => letter.toUpperCase());

/** The files of a repository, in `folder`/spack_repo/tests, that both Spack and tspack can read. */
export function pythonRepository(
  folder: string,
  bodies: Record<string, string>,
): Record<string, string> {
  const root = `${folder}/spack_repo/tests`;
  const recipes = Object.entries(bodies).map(([name, body]) => [
    `${root}/packages/${name.replaceAll("-", "_")}/package.py`,
    `from spack.package import *

class ${className(name)}(PackageBase):
    """The ${name} package, which has a description that is long enough to need a second line.

    It has a second paragraph too.
    """
    has_code = False
    default_buildsystem = "generic"
    version("1.0")
${body}
`,
  ]);
  return {
    [`${root}/repo.yaml`]: "repo: {namespace: tests, api: v2.0}",
    ...Object.fromEntries(recipes),
  };
}
