"""The manual pages and completions say what --help says."""

import os
import pty
import re
import select
import shlex
import shutil
import subprocess
import unittest

from harness import BUILD, ToolTest, main
from pages import TOOLS

SHARE = BUILD / "share"
COMPLETIONS = [("a2tape dec", "decode"), ("a2tape decode --rep", "--report"),
               ("a2tape decode si", "side-a.wav"), ("a2tape encode --format f", "flac"),
               ("a2tape decode --format m", "monitor"), ("a2run --machine b", "bare"),
               ("a2run --tape si", "side-a.wav"), ("a2rom eprom -t 2712", "27128"),
               ("a2code convert --to w", "woz")]


def without_markup(roff):
    """The page's text, less its spaces and backslashes."""
    return re.sub(r"^\..*|\\\\|\\f[BIRP]|\\[&e]?|\s", "", roff, flags=re.M)


class Descriptions(ToolTest):
    def helps(self, tool):
        """Each verb, or "" for a tool that has none, with its help."""
        top = self.tool(tool, "--help").out
        listed = re.search(r"^Verbs:\n(.*?)\n\n", top, re.M | re.S)
        verbs = re.findall(r"^  (\w+)", listed[1], re.M) if listed else []
        return {verb: self.tool(tool, verb, "--help").out for verb in verbs} or {"": top}

    def bash_offers(self, *words):
        script = (f'source {shlex.quote(str(SHARE / "bash" / words[0]))}; COMP_WORDS=("$@"); '
                  f'COMP_CWORD=$(($# - 1)); _{words[0]}; printf "%s\\n" "${{COMPREPLY[@]}}"')
        return subprocess.check_output(["bash", "-c", script, "-", *words], cwd=self.folder,
                                       text=True).splitlines()

    def test_every_verb_is_described_in_full(self):
        for tool in TOOLS:
            page = without_markup((SHARE / f"man/man1/{tool}.1").read_text())
            zsh = (SHARE / f"zsh/_{tool}").read_text()
            for verb, text in self.helps(tool).items():
                with self.subTest(tool=tool, verb=verb):
                    body = re.sub(r"Usage:|Options:|Examples:|  -h, --help.*|Exit status: 0.*\n.*",
                                  "\n", text)
                    for line in body.strip().splitlines()[2:]:
                        self.assertTrue("".join(line.replace("\\", "").split()) in page, line)
                    options = re.findall(r"^  (?:-\w, |    )(--[\w-]+)", text, re.M)
                    self.assertCountEqual(self.bash_offers(tool, *verb.split(), "--"), options)
                    for option in options:
                        self.assertRegex(zsh, option + r"=?[\[}]")

    def test_bash_completes(self):
        self.write("side-a.wav", "")
        self.write("take one.wav", "")
        for line, word in COMPLETIONS + [("a2run --cpu = 65c", "65c02"),
                                         ("a2tape merge ta", "take one.wav"),
                                         ("a2run --cycles si", "")]:
            self.assertEqual(self.bash_offers(*line.split()), [word], line)

    @unittest.skipUnless(shutil.which("zsh"), "zsh is absent")
    def test_zsh_completes(self):
        self.write("side-a.wav", "")
        # Return shows the line instead of running it.
        self.write(".zshrc", f"""fpath=({shlex.quote(str(SHARE / "zsh"))} $fpath)
            autoload -U compinit && compinit -u -D
            show() {{ print -r "<<$BUFFER>>"; BUFFER= }}
            zle -N accept-line show
            zle-line-init() {{ print '<<ready>>' }}
            zle -N zle-line-init""")
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        shell = subprocess.Popen(["zsh", "-d", "-i"], stdin=theirs, stdout=theirs, stderr=theirs,
                                 cwd=self.folder, start_new_session=True,
                                 env=dict(self.env, ZDOTDIR=str(self.folder), TERM="vt100"))
        os.close(theirs)
        self.addCleanup(shell.wait)
        self.addCleanup(shell.kill)

        def shown():
            seen = b""
            while not (found := re.search(rb"<<(.*)>>", seen)):
                self.assertTrue(select.select([ours], [], [], 60)[0], seen)
                seen += os.read(ours, 4096)
            return found[1].decode()

        self.assertEqual(shown(), "ready")
        for line, word in COMPLETIONS:
            os.write(ours, f"{line}\t\r".encode())
            self.assertEqual(shown().split()[-1].rstrip("="), word, line)


if __name__ == "__main__":
    main()
