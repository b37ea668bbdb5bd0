"""What the tests, benchmarks and sweeps that run the tools need."""

import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("WINDFALL_BUILD", ROOT / "build")).resolve()
BIN = BUILD / "bin"
SHARED = Path(os.environ.get("WINDFALL_SHARED", ROOT.parent / "shared")).resolve()
FIXTURES = ROOT / "fixtures"
SANITIZED = os.environ.get("WINDFALL_SANITIZE") == "1"
EXIT_SKIPPED = 77

needs_shared = unittest.skipUnless(SHARED.is_dir(), "the shared material is absent")


class ToolTest(unittest.TestCase):
    """Each test runs in an empty folder, self.folder, and sees none of the user's data."""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="windfall-test-")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        # A sanitizer's default status is 1, which would pass for "found damage".
        self.env = dict(os.environ, XDG_DATA_HOME=str(self.folder / "xdg"),
                        ASAN_OPTIONS="exitcode=99", UBSAN_OPTIONS="exitcode=99")
        self.env.pop("WINDFALL_ROMS", None)

    def write(self, name, contents):
        path = self.folder / name
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return path

    def tool(self, name, *arguments, status=0, stdin=b"", **options):
        """Run a tool and check its exit status. The result has .out and .err as text."""
        done = subprocess.run([BIN / name, *map(str, arguments)], input=stdin, cwd=self.folder,
                              env=self.env, capture_output=True, timeout=300, **options)
        done.out = done.stdout.decode(errors="replace")
        done.err = done.stderr.decode(errors="replace")
        self.assertEqual(done.returncode, status, f"{done.args}\n{done.out[-2000:]}{done.err}")
        return done

    def tool_json(self, name, *arguments, **options):
        result = json.loads(self.tool(name, *arguments, "--json", **options).stdout)
        self.assertEqual(result["format"], 1)
        return result


def main():
    """Run the calling file's tests. If any was skipped, CTest shows the file as skipped."""
    result = unittest.main(exit=False, verbosity=2).result
    if not result.wasSuccessful() or not (result.testsRun or result.skipped):
        sys.exit(1)
    sys.exit(EXIT_SKIPPED if result.skipped else 0)
