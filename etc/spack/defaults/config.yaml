# Factory settings. They are built into tspack, so editing this file changes nothing:
# use `tspack config add`, or see docs/configuration.md.
config:
  install_tree:
    root: $spack/opt/spack
    projections:
      all: "{architecture.platform}-{architecture.target}/{name}-{version}-{hash}"
  template_dirs:
    - $spack/share/spack/templates
  license_dir: $spack/etc/spack/licenses

  # Builds run in the first of these that can be written.
  build_stage:
    - $tempdir/$user/spack-stage
    - $user_cache_path/stage
  stage_name: "spack-stage-{name}-{version}-{hash}"
  test_stage: $user_cache_path/test
  source_cache: $spack/var/spack/cache
  misc_cache: $user_cache_path/cache

  # Downloads. Times are in seconds.
  connect_timeout: 30
  verify_ssl: true
  ssl_certs: $SSL_CERT_FILE
  url_fetch_method: urllib
  checksum: true
  suppress_gpg_warnings: false
  # Seconds for which the index of a remote build cache is used without asking whether it changed.
  binary_index_ttl: 0

  # Builds. No more jobs run than there are cores; 0 packages leaves the limit to the jobs.
  build_jobs: 16
  concurrent_packages: 0
  deprecated: false
  dirty: false
  build_language: C
  ccache: false
  installer: new
  install_status: true
  flags:
    keep_werror: none
  shared_linking:
    type: rpath
    bind: false
    missing_library_policy: ignore
  sandbox:
    enable: false
    allow_network: true
    allow_read: []
    allow_write: []

  # The store. A null timeout waits for as long as it takes.
  locks: true
  db_lock_timeout: 60
  package_lock_timeout: null
  allow_sgid: true

  debug: false
  aliases:
    concretise: concretize
    containerise: containerize
    rm: remove
