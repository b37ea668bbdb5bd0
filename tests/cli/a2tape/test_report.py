"""The --report page, as a browser sees it."""

import os
import shutil
import subprocess
import unittest
from html.parser import HTMLParser

import cassette
from harness import ToolTest, main

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
MARKUP = b"</PRE><SCRIPT>DOCUMENT.TITLE=1</SCRIPT><IMG SRC=X>&AMP;"
NAME = "<img src=x onerror=\"alert(1)\">&'.wav"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.elements = []
        self.text = ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.elements.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data

    def having(self, attribute):
        return [attrs[attribute] for _, attrs in self.elements if attribute in attrs]


class Report(ToolTest):
    def setUp(self):
        super().setUp()
        cassette.save(self.folder / NAME,
                      cassette.applesoft_pair(cassette.applesoft_remarks(MARKUP, b"END")),
                      cassette.record(MARKUP * 6, hole=range(100, 104)))
        self.tool("a2tape", "decode", NAME, "--report", "r.html", status=1)

    def check(self, page):
        self.assertIn(NAME, page.text)
        self.assertIn(MARKUP.decode(), page.text)
        self.assertFalse({"script", "img", "link"} & {tag for tag, _ in page.elements})
        self.assertEqual(page.having("src"), [])
        self.assertEqual(set(page.having("href")), {"#" + name for name in page.having("id")})
        self.assertLessEqual({"timeline", "spot", "listing", "hex"}, set(page.having("class")))
        self.assertIn("byte 101: unknown", "\n".join(page.having("title")))
        for words in ("Level", "Speed", "Confidence", "Dropouts", "1 cannot be trusted"):
            self.assertIn(words, page.text)

    def test_the_page_is_whole_and_text_stays_text(self):
        self.check(Page((self.folder / "r.html").read_text()))

    def test_several_tapes_share_a_page_even_when_one_is_blank(self):
        cassette.save(self.folder / "blank.wav", cassette.silence(1))
        html = self.tool("a2tape", "info", NAME, "blank.wav", "--report", "-", status=1).out
        self.assertEqual(Page(html).having("class").count("timeline"), 2)
        self.assertIn("No sound", html)
        self.assertNotRegex(html, r"\b(nan|inf)\b")

    @unittest.skipUnless(BROWSER, "Chromium is absent")
    def test_chromium_builds_the_same_page(self):
        command = [BROWSER, "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
                   "--disable-background-networking", "--disable-component-update",
                   "--disable-sync", f"--user-data-dir={self.folder / 'profile'}", "--dump-dom",
                   *(["--no-sandbox"] if os.geteuid() == 0 else []),
                   (self.folder / "r.html").as_uri()]
        done = subprocess.run(command, capture_output=True, check=True, timeout=240)
        self.check(Page(done.stdout.decode()))


if __name__ == "__main__":
    main()
