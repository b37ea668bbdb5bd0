"""Runs the manual. A page's ```sh blocks run in order, in one shell, in a folder that holds a copy
of fixtures/ and build/bin. Blocks that call ./dev would start this test again, and are left out."""

import os
import re
import shutil
import subprocess

from harness import BIN, FIXTURES, ROOT, ToolTest, main
from pages import PAGES, TOOLS, blocks
from sound_server import file_device


def prose(page):
    return re.sub(r"^ *```.*?^ *```$|`[^`\n]*`", "", page.read_text(), flags=re.M | re.S)


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


class Manual(ToolTest):
    def run_script(self, name, script):
        folder = self.folder / name
        shutil.copytree(FIXTURES, folder / "fixtures")
        (folder / "build").mkdir()
        (folder / "build/bin").symlink_to(BIN)
        environment = dict(self.env, **file_device(folder), XDG_DATA_HOME=str(folder / "xdg"),
                           PATH=f"{BIN}{os.pathsep}{self.env['PATH']}")
        environment.pop("WINDFALL_TAPES", None)
        return subprocess.run(["bash", "-exo", "pipefail", "-c", script], cwd=folder,
                              env=environment, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, text=True, errors="replace", timeout=300)

    def test_commands_run(self):
        scripts = {page.name: "".join(b for b in blocks(page, "sh") if "./dev " not in b)
                   for page in PAGES}
        self.assertIn("a2tape --version", scripts["install.md"])
        for name, script in scripts.items():
            with self.subTest(page=name):
                done = self.run_script(name, script)
                self.assertEqual(done.returncode, 0, done.stdout[-2000:])

    def test_commands_that_are_not_run_have_real_verbs_and_options(self):
        command = re.compile(rf"^ *(?:\$ )?({'|'.join(TOOLS)}) +(\S+)([^|#\n]*)", re.M)
        for page in PAGES:
            for tool, verb, rest in command.findall("".join(blocks(page, "text"))):
                with self.subTest(page=page.name, command=f"{tool} {verb}{rest}"):
                    words = self.tool(tool, *([] if tool == "a2run" else [verb]), "--help").out
                    for option in re.findall(r"(?<!\S)--[a-z][a-z0-9-]*", f"{verb}{rest}"):
                        self.assertRegex(words + " --version\n", option + r"\s")

    def test_dev_has_what_is_named(self):
        usage = subprocess.check_output([ROOT / "dev", "--help"], text=True)
        for page in PAGES:
            for verb, name in re.findall(r"\./dev ([a-z-]+)(?: ([a-z0-9_]+))?", page.read_text()):
                with self.subTest(page=page.name, verb=verb):
                    self.assertRegex(usage, rf"\n  {verb} ")
                    if verb in ("bench", "sweep") and name:
                        self.assertTrue((ROOT / "tests" / verb / f"{name}.py").exists(), name)

    def test_links_lead_somewhere(self):
        for page in PAGES:
            for name, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", prose(page)):
                with self.subTest(page=page.name, link=name):
                    target = page.parent / name if name else page
                    self.assertTrue(target.exists())
                    if anchor:
                        self.assertIn(anchor, anchors(target))


if __name__ == "__main__":
    main()
