"""The pages of the manual, and the fenced blocks in them."""

import re

from harness import ROOT

PAGES = sorted([*ROOT.glob("README.md"), *ROOT.glob("docs/*.md")])
TOOLS = sorted(folder.name for folder in ROOT.glob("cli/a2*"))


def blocks(page, language):
    return re.findall(rf"^ *```{language}\n(.*?)^ *```$", page.read_text(), re.M | re.S)
