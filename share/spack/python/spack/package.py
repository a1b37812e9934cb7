"""Everything that `from spack.package import *` gives a recipe."""
from os import chdir, environ, getcwd  # noqa: F401 (these can be imported only by name)
from os import chdir as cd
from os import environ as env
from os import getcwd as pwd
from os import makedirs, mkdir, readlink, remove, removedirs, rename, symlink
from shutil import move, rmtree
from typing import Dict, Iterable, List, Optional, Tuple  # noqa: F401

from tspack_host.errors import (
    CompilerError, InstallError, NoHeadersError, NoLibrariesError, ProcessError, SkipTest,
    SpackError,
)
from tspack_host.model.prefix import Prefix
from tspack_host.model.spec import Spec
from tspack_host.model.target import host_platform
from tspack_host.model.version import Version, ver
from tspack_host.recipe.builder import (
    BaseBuilder, Builder, BuilderWithDefaults, GenericBuilder, Package, apply_macos_rpath_fixups,
    create_builder, execute_install_time_tests, register_builder,
)
from tspack_host.recipe.callbacks import (
    filter_compiler_wrappers, on_package_attributes, run_after, run_before,
)
from tspack_host.recipe.conditions import default_args, when
from tspack_host.recipe.directives import (
    all_deptypes, build_system, can_splice, conflicts, depends_on, extends, license, maintainers,
    patch, provides, redistribute, requires, resource, variant, version,
)
from tspack_host.recipe.module_globals import ModuleChangePropagator
from tspack_host.recipe.package_base import (
    PackageBase, build_system_flags, env_flags, get_cmake_prefix_path, inject_flags,
)
from tspack_host.recipe.variants import (
    any_combination_of, auto_or_any_combination_of, conditional, disjoint_sets,
)
from tspack_host.tasks.detection import find_compilers
from tspack_host.tools import tty
from tspack_host.tools.compilers import (
    CompilerPropertyDetector, compiler_spec, libc_from_dynamic_linker, microarchitecture_flags,
    microarchitecture_flags_from_target, parse_dynamic_linker,
)
from tspack_host.tools.copying import LinkTree, copy, copy_tree, install, install_tree
from tspack_host.tools.elf import delete_needed_from_elf, delete_rpath, get_elf_compat, parse_elf
from tspack_host.tools.environment import (
    EnvironmentModifications, environment_modifications_for_specs, filter_system_paths,
    is_system_path, set_env,
)
from tspack_host.tools.executable import Executable, is_exe, which, which_string
from tspack_host.tools.file_lists import FileList, HeaderList, LibraryList, library_extensions
from tspack_host.tools.files import (
    ancestor, can_access, force_remove, force_symlink, has_shebang, join_path,
    keep_modification_time, mkdirp, path_contains_subdirectory, remove_directory_contents,
    remove_linked_tree, safe_remove, set_executable, set_install_permissions, touch, windows_sfn,
    working_dir,
)
from tspack_host.tools.filtering import FileFilter, change_sed_delimiter, filter_file
from tspack_host.tools.finding import (
    find, find_all_headers, find_all_libraries, find_first, find_headers, find_libraries,
    find_system_libraries,
)
from tspack_host.tools.jobs import MakeExecutable, determine_number_of_jobs, get_effective_jobs
from tspack_host.tools.language import ClassProperty, classproperty, dedupe, memoized
from tspack_host.tools.system import (
    HKEY, LC_ID_DYLIB, MachO, WindowsRegistryView, bash_completion_path, filter_shebang,
    fish_completion_path, fix_darwin_install_name, get_path_args_from_module_line, get_user,
    kernel_version, macos_version, module_command, sbang_install_path, sbang_shebang_line,
    shared_library_suffix, spack_script, static_library_suffix, zsh_completion_path,
)
from tspack_host.tools.testing import (
    cache_extra_test_sources, check_outputs, compare_output, compare_output_file,
    compile_c_and_execute, find_required_file, get_escaped_text_output, install_test_root,
    make_package_test_rpath, test_part,
)
from tspack_host.tools.url_versions import join_url, substitute_version_in_url

__all__ = [
    "BaseBuilder", "Builder", "BuilderWithDefaults", "ClassProperty", "CompilerError",
    "CompilerPropertyDetector", "Dict", "EnvironmentModifications", "Executable", "FileFilter",
    "FileList", "GenericBuilder", "HKEY", "HeaderList", "InstallError", "LC_ID_DYLIB",
    "LibraryList", "LinkTree", "List", "MachO", "MakeExecutable", "ModuleChangePropagator",
    "NoHeadersError", "NoLibrariesError", "Optional", "Package", "PackageBase", "Prefix",
    "ProcessError", "SkipTest", "SpackError", "Spec", "Version", "WindowsRegistryView",
    "all_deptypes", "ancestor", "any_combination_of", "apply_macos_rpath_fixups",
    "auto_or_any_combination_of", "bash_completion_path", "build_system", "build_system_flags",
    "cache_extra_test_sources", "can_access", "can_splice", "cd", "change_sed_delimiter",
    "check_outputs", "classproperty", "compare_output", "compare_output_file",
    "compile_c_and_execute", "compiler_spec", "conditional", "conflicts", "copy", "copy_tree",
    "create_builder", "dedupe", "default_args", "delete_needed_from_elf", "delete_rpath",
    "depends_on", "determine_number_of_jobs", "disjoint_sets", "env", "env_flags",
    "environment_modifications_for_specs", "execute_install_time_tests", "extends",
    "filter_compiler_wrappers", "filter_file", "filter_shebang", "filter_system_paths", "find",
    "find_all_headers", "find_all_libraries", "find_compilers", "find_first", "find_headers",
    "find_libraries", "find_required_file", "find_system_libraries", "fish_completion_path",
    "fix_darwin_install_name", "force_remove", "force_symlink", "get_cmake_prefix_path",
    "get_effective_jobs", "get_elf_compat", "get_escaped_text_output",
    "get_path_args_from_module_line", "get_user", "has_shebang", "host_platform", "inject_flags",
    "install", "install_test_root", "install_tree", "is_exe", "is_system_path", "join_path",
    "join_url", "keep_modification_time", "kernel_version", "libc_from_dynamic_linker",
    "library_extensions", "license", "macos_version", "maintainers", "make_package_test_rpath",
    "makedirs", "memoized", "microarchitecture_flags", "microarchitecture_flags_from_target",
    "mkdir", "mkdirp", "module_command", "move", "on_package_attributes", "parse_dynamic_linker",
    "parse_elf", "patch", "path_contains_subdirectory", "provides", "pwd", "readlink",
    "redistribute", "register_builder", "remove", "remove_directory_contents", "remove_linked_tree",
    "removedirs", "rename", "requires", "resource", "rmtree", "run_after", "run_before",
    "safe_remove", "sbang_install_path", "sbang_shebang_line", "set_env", "set_executable",
    "set_install_permissions", "shared_library_suffix", "spack_script", "static_library_suffix",
    "substitute_version_in_url", "symlink", "test_part", "touch", "tty", "variant", "ver",
    "version", "when", "which", "which_string", "windows_sfn", "working_dir", "zsh_completion_path",
]
