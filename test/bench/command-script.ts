/*
 * One line for each command that needs no server or terminal, in an order in which each succeeds.
 * A line that starts with `$` prepares for the next ones, in a shell, and is not timed.
 */

/** `e` is an installed environment of generated packages, of which lib24 needs 24 others. */
export const COMMAND_SCRIPT = `
  help
  commands
  arch
  compiler find
  compiler list
  compilers
  compiler info gcc
  external list
  external find gmake
  bootstrap status
  bootstrap root
  bootstrap disable
  bootstrap enable
  bootstrap now
  bootstrap reset -y
  debug report
  config list
  config scopes
  config add config:build_jobs:2
  config get config
  config blame config
  config change packages:lib1:require:@1
  config remove packages:lib1
  config update -y config
  $ mkdir old && echo 'config: {install_tree: /opt/old}' >old/config.yaml
  -C old config update -y --scope cmd_scope_0 config
  -C old config revert -y --scope cmd_scope_0 config
  config edit --print-file config
  repo create mine mine
  repo add mine/spack_repo/mine
  repo list
  repo types mine/spack_repo/mine
  create --skip-editor -N mine -n fresh
  edit fresh
  $ git config --global user.name Builder && git config --global user.email builder@example.org
  $ git init -q mine && git -C mine commit -q --allow-empty -m empty
  pkg add fresh
  $ git -C mine add . && git -C mine commit -q -m fresh
  pkg list -r mine
  pkg diff -r mine
  pkg added -r mine
  pkg removed -r mine
  pkg changed -r mine
  repo remove mine
  repo add --name cloned --path spack_repo/mine file://$HOME/mine cloned
  repo update cloned
  repo set --path spack_repo/mine cloned
  repo remove cloned
  spack-root root
  python -c pass
  list
  info demo-orbit
  versions -s demo-orbit
  providers c
  tags
  maintainers --unmaintained
  dependencies demo-orbit
  dependents demo-gravity
  extensions python
  resource list
  url list
  url parse https://example.org/zlib-1.3.tar.gz
  url summary
  pkg grep -l version
  pkg source demo-orbit
  pkg hash demo-orbit
  audit list
  audit configs
  audit packages demo-orbit
  audit externals gmake
  spec demo-orbit
  solve demo-orbit
  why demo-orbit demo-gravity
  graph demo-orbit
  fetch demo-gravity
  stage demo-gravity
  patch demo-gravity
  restage demo-gravity
  clean
  install demo-orbit
  logs demo-gravity
  $ echo "a.c:1: error: x" >log
  log-parse log
  build-env demo-gravity -- true
  test-env demo-gravity -- true
  test list
  test run demo-orbit
  test find
  test status
  test results
  test remove -y
  run demo-orbit -- true
  find
  location -i lib24
  load --sh lib24
  unload --sh --all
  diff lib23 lib24
  outdated
  elf tree demo-orbit
  elf graph demo-orbit
  abi matrix demo-gravity
  analyze list-analyzers
  analyze run demo-orbit
  verify manifest demo-orbit
  verify libraries demo-orbit
  verify versions demo-orbit
  module tcl refresh -y
  module tcl find lib24
  module tcl loads -r lib24
  module tcl setdefault lib24
  module tcl rm -y lib24
  module lmod refresh -y
  module lmod find lib24
  module lmod loads -r lib24
  module lmod setdefault lib24
  module lmod rm -y lib24
  view symlink linked demo-orbit
  view statlink linked
  view remove linked demo-orbit
  view hardlink hard demo-orbit
  view copy copied demo-orbit
  -e ./e install
  -e ./e concretize
  -e ./e env status
  -e ./e env view enable
  -e ./e env view regenerate
  env activate --sh ./e
  -e ./e env module
  -e ./e env history
  -e ./e upgrade --dry-run
  -e ./e env view disable
  -e ./e env depfile -o Makefile
  module tcl refresh -y lib24
  -e ./e env loads
  -e ./e containerize
  env track -n tracked ./e
  env untrack -y tracked
  env create one
  env list
  -e one add demo-orbit
  -e one change demo-orbit@1
  -e one concretize
  -e one develop demo-gravity@1.0
  -e one undevelop demo-gravity
  -e one deconcretize -y demo-orbit
  -e one remove demo-orbit
  env update -y one
  env rename one two
  env remove -y two
  $ mkdir up && echo 'spack: {specs: [demo-orbit], mirrors: {buildcache-destination: ../cache}, ci: {target: gitlab}}' >up/spack.yaml
  -e ./up install
  -e up upgrade
  -e up install --add demo-gravity
  -e up env rollback
  -e up ci generate
  gpg init
  gpg create Builder builder@example.org
  gpg list
  gpg export public.key
  gpg trust -y public.key
  mirror add cache ./cache
  mirror list
  mirror set --autopush cache
  mirror set-url cache ./cache
  mirror create -d ./sources demo-gravity
  buildcache push cache demo-orbit
  gpg publish -m cache
  buildcache update-index cache
  -e up ci rebuild-index
  buildcache check-index cache
  buildcache list
  buildcache keys
  buildcache check -m cache demo-gravity
  buildcache prune cache
  buildcache download -s demo-gravity -p saved
  buildcache save-specfile --root-spec demo-orbit -s demo-gravity --specfile-dir saved
  env create pushed
  -e pushed install --add demo-orbit
  -e pushed buildcache sync cache ./copy
  env remove -y pushed
  uninstall -y demo-orbit
  buildcache install demo-orbit
  mirror destroy -m cache
  mirror remove cache
  gpg untrust --signing Builder
  install demo-gravity cflags=-O1
  abi check demo-leapfrog --with 'demo-gravity cflags=-O1'
  splice demo-leapfrog --with 'demo-gravity cflags=-O1'
  deprecate -y -D lib2 lib1
  $ cp -r "$EXAMPLES/demo-gravity/src" sources-here
  dev-build -d sources-here demo-gravity@1.0
  monitor token create one
  monitor token list
  monitor token revoke one
  mark -i demo-orbit
  gc -y
  reindex
  compiler remove -a gcc
`
  .trim()
  .split(/\n\s*/);

/** Each is timed inside one program, after `const tspack = await openTspack()`. */
export const API_SCRIPT = [
  `concretize("demo-gravity")`,
  `install({ specs: ["demo-gravity"] })`,
  `find()`,
  `recipe("demo-orbit")`,
  `runEnvironment("lib24")`,
  `config()`,
  `uninstall("demo-gravity", { all: true, dependents: true })`,
];
