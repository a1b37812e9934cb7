"""The helpers of spack.package that need nothing from tspack. Run by helpers.test.ts."""

import os
import pathlib
import sys
import tempfile
import unittest
import unittest.mock

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[2] / "share/spack/python"))

import spack.package as api  # noqa: E402
from tspack_host.setting import setting  # noqa: E402


def write(path, text="", mode=0o644):
    api.mkdirp(os.path.dirname(os.path.abspath(path)))
    pathlib.Path(path).write_bytes(text if isinstance(text, bytes) else text.encode())
    os.chmod(path, mode)


def read(path):
    return pathlib.Path(path).read_bytes().decode("latin-1")


def mode(path):
    return os.stat(path).st_mode & 0o777


class InScratch(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(scratch.name)

    def assertPaths(self, found, expected):
        self.assertEqual([os.path.relpath(path) for path in found], expected)


class Filtering(InScratch):
    def test_groups_are_substituted_and_other_escapes_kept(self):
        write("f", "CC = gcc\n")
        api.filter_file(r"^(\w+) = .*", r"\1 = a\nb \\$x", "f")
        self.assertEqual(read("f"), "CC = a\\nb \\$x\n")

    def test_other_bytes_line_ends_and_the_mode_survive(self):
        write("f", b"\xe9 a.c\r\nabc", 0o555)
        api.filter_file("a.c", "x", "f", string=True, backup=True)
        self.assertEqual((read("f"), mode("f")), ("\xe9 x\r\nabc", 0o555))
        self.assertEqual(read("f~"), "\xe9 a.c\r\nabc")

    def test_markers_limit_the_change(self):
        write("f", "a\n start a\na\nstop a\na\n")
        api.FileFilter("f").filter("a", "b", start_at="start a", stop_at="stop a")
        self.assertEqual(read("f"), "a\n start a\nb\nstop a\na\n")

    def test_a_missing_file_is_an_error_unless_tolerated(self):
        api.filter_file("a", "b", "nothing", ignore_absent=True)
        self.assertRaises(OSError, api.filter_file, "a", "b", "nothing")

    def test_sed_delimiters(self):
        write("f", "sed 's/a/b/g' x/y/z/\n")
        api.change_sed_delimiter("/", "@", "f")
        self.assertEqual(read("f"), "sed 's@a@b@g' x/y/z/\n")


@unittest.mock.patch.object(setting, "sbang", "/store/bin/sbang")
class LongShebangs(InScratch):
    def test_the_line_becomes_a_comment_of_its_language(self):
        folder = "/long" * 110
        for interpreter, second_line in {
            "perl -w": f"#!{folder}/perl -w\n",
            "lua5.4": f"--!{folder}/lua5.4\n",
            "node --jitless": f"//!{folder}/node --jitless\n",
            "php": f"<?php #!{folder}/php\n ?>",
        }.items():
            write("script", f"#!{folder}/{interpreter}\nbody\n")
            self.assertTrue(api.filter_shebang("script"))
            self.assertFalse(api.filter_shebang("script"))
            self.assertEqual(read("script"), f"#!/bin/sh /store/bin/sbang\n{second_line}body\n")


class Copying(InScratch):
    def test_install_expands_patterns_and_sets_permissions(self):
        write("a.sh", mode=0o700)
        write("b.sh", mode=0o600)
        api.mkdirp("bin")
        api.install("*.sh", "bin")
        self.assertEqual((mode("bin/a.sh"), mode("bin/b.sh")), (0o744, 0o644))
        self.assertRaises(ValueError, api.install, "*.sh", "file")
        self.assertRaises(OSError, api.install, "*.c", "bin")

    def test_trees_merge_and_keep_their_links(self):
        write("src/sub/file")
        write("src/skipped/file")
        write("dest/old")
        os.symlink("sub", "src/relative")
        os.symlink(os.path.abspath("src/sub/file"), "src/absolute")
        api.install_tree("src", "dest", ignore=lambda path: path == "skipped")
        self.assertEqual(sorted(os.listdir("dest")), ["absolute", "old", "relative", "sub"])
        self.assertEqual(os.readlink("dest/relative"), "sub")
        self.assertPaths([os.readlink("dest/absolute")], ["dest/sub/file"])
        self.assertRaises(ValueError, api.copy_tree, "src", "src/inner")

    def test_link_tree(self):
        write("src/sub/file", "text")
        api.LinkTree("src").merge("dest")
        self.assertEqual((os.path.islink("dest/sub"), read("dest/sub/file")), (False, "text"))

    def test_safe_remove_restores_after_a_failure(self):
        write("a.la", "text")
        with self.assertRaises(KeyError), api.safe_remove("*.la"):
            self.assertFalse(os.path.exists("a.la"))
            raise KeyError
        self.assertEqual(read("a.la"), "text")


class Finding(InScratch):
    def test_order_is_by_pattern_then_depth_and_links_do_not_loop(self):
        for name in ("z.c", "a/b.c", "a/b.h"):
            write(name)
        os.symlink("..", "a/up")
        self.assertPaths(api.find(".", ["*.h", "*.c"]), ["a/b.h", "z.c", "a/b.c"])
        self.assertPaths(api.find(".", "*.c", recursive=False), ["z.c"])
        self.assertPaths(api.find(".", "a/*.c", recursive=False), ["a/b.c"])

    def test_libraries_come_from_the_usual_folder_first(self):
        for name in ("lib/libb.so", "lib/liba.so", "lib/liba.a", "lib/deep/liba.so"):
            write(name)
        libs = api.find_libraries(["libb", "liba"], ".", recursive=True)
        self.assertEqual(libs.ld_flags, "-L{} -lb -la".format(os.path.abspath("lib")))
        self.assertPaths(api.find_libraries("liba", "lib", shared=False), ["lib/liba.a"])

    def test_header_folders_stop_at_include(self):
        write("include/net/a.h")
        headers = api.find_all_headers(".")
        self.assertPaths(headers.directories, ["include"])
        headers.directories = "/elsewhere"
        headers.add_macro("-DX")
        self.assertEqual(headers.cpp_flags, "-I/elsewhere -DX")


class Running(InScratch):
    def test_output_is_captured_or_redirected(self):
        shell = api.which("no-such-shell", "sh").with_default_args("-c")
        self.assertEqual(shell("echo a; echo b >&2", output=str, error=str), "a\nb\n")
        shell('printf %s "$X"', output="file", extra_env={"X": "$(text)"})
        self.assertEqual(api.Executable("cat")(input="file", output=str), "$(text)")

    def test_failures(self):
        shell = api.Executable("sh")
        self.assertRaisesRegex(api.ProcessError, "status 3: sh -c 'exit 3'", shell, "-c", "exit 3")
        shell("-c", "exit 3", ignore_errors=3)
        self.assertEqual(shell.returncode, 3)
        self.assertRaisesRegex(api.ProcessError, "Cannot run absent", api.Executable("absent"))
        self.assertRaises(api.SpackError, api.which, "absent", required=True)

    def test_make_is_told_how_many_jobs(self):
        make = api.MakeExecutable("echo", jobs=4)
        with api.set_env(MAKEFLAGS=None):
            self.assertEqual(make("all", output=str), "-j4 all\n")
        with api.set_env(MAKEFLAGS="--jobserver-auth=7,8"):
            self.assertEqual(make("all", output=str), "all\n")
            self.assertEqual(make("all", parallel=False, output=str), "-j1 all\n")


class Completions(unittest.TestCase):
    def test_their_folders_are_paths(self):
        script = api.bash_completion_path("/p") / "gh"
        self.assertEqual(str(script), "/p/share/bash-completion/completions/gh")


class Addresses(unittest.TestCase):
    def test_joining(self):
        self.assertEqual(api.join_url("s3://bucket/a", "b", "c"), "s3://bucket/a/b/c")
        self.assertEqual(api.join_url("ftp://host/a/b", "c", resolve_href=True), "ftp://host/a/c")
        self.assertEqual(api.join_url("file:///a/", "b"), "file:///a/b")


if __name__ == "__main__":
    unittest.main()
