"""Bundles that have been changed, repacked or made wrongly."""

import hashlib
import random
import stat
import struct
import subprocess
import warnings
import zipfile

import harness
from bundles import MANIFEST, BundleTest, edited, rehashed
from harness import FIXTURES

FIXTURE = FIXTURES / "bundle-v1.zip"


def flipped(data, offset, mask=1):
    return data[:offset] + bytes([data[offset] ^ mask]) + data[offset + 1:]


class Damage(BundleTest):
    def setUp(self):
        super().setUp()
        self.whole = self.files(FIXTURE)
        self.program = next(path for path in self.whole if "#06" in path)

    def verdicts(self, names, *options, status):
        return self.tool_json("a2bundle", "verify", *names, *options, status=status)["bundles"]

    def assert_refused(self, name, words, verbs=("extract",)):
        before = sorted(self.folder.rglob("*"))
        for verb in verbs:
            result = self.bundle(verb, name, status=2)
            self.assertIn(name, result.err)
            self.assertIn(words, result.err)
        self.assertEqual(sorted(self.folder.rglob("*")), before)

    def test_a_changed_byte_in_any_entry_is_found(self):
        chance = random.Random(1)
        raw = FIXTURE.read_bytes()
        names, culprits = [], []
        with zipfile.ZipFile(FIXTURE) as archive:
            entries = archive.infolist()
        for entry in entries:
            path = entry.filename.split("/", 1)[1]
            start = entry.header_offset + 30 + len(entry.filename)
            for offset in chance.randrange(entry.file_size), entry.file_size - 1:
                names.append(self.write(f"{len(names)}.zip", flipped(raw, start + offset)))
                names.append(self.pack(f"{len(names)}.zip",
                                       {**self.whole, path: flipped(self.whole[path], offset)}))
                culprits += [path, None if path.startswith("tagmanifest") else path]
        for result, culprit in zip(self.verdicts(names, status=1), culprits, strict=True):
            self.assertEqual(result["verdict"], "damaged", result)
            if culprit:
                self.assertIn(culprit, [problem["file"] for problem in result["problems"]])

    def test_any_missing_or_added_file_is_found(self):
        names = [self.pack(f"{number}.zip", {p: d for p, d in self.whole.items() if p != gone})
                 for number, gone in enumerate(self.whole)]
        for result, gone in zip(self.verdicts(names, status=1), self.whole, strict=True):
            self.assertIn(("missing", gone), [(p["kind"], p["file"]) for p in result["problems"]])
        for added in "b/data/more.bin", "b/fetch.txt", "beside.txt":
            result = self.verify(self.pack("x.zip", self.whole, extra=[(added, "x")]), status=1)
            self.assertEqual([problem["kind"] for problem in result["problems"]], ["unlisted"])
        without = {path: data for path, data in self.whole.items() if path != self.program}
        self.verify(self.pack("x.zip", rehashed(without)), status=1)

    def test_a_changed_header_is_found(self):
        self.verify(self.write("x.zip", flipped(FIXTURE.read_bytes(), 32)), status=1)

    def test_a_damaged_program_is_not_run_unpacked_or_carried_over(self):
        self.pack("x.zip", {**self.whole, self.program: flipped(self.whole[self.program], 3)})
        for arguments in ["run"], ["tape"], ["learn"], ["create", "-o", "y.zip"]:
            self.assertIn("has changed", self.bundle(*arguments, "x.zip", status=2).err)
        self.bundle("extract", "x.zip", status=1)
        unpacked = {str(path.relative_to(self.folder / "b"))
                    for path in (self.folder / "b").rglob("*") if path.is_file()}
        self.assertEqual(unpacked, set(self.whole) - {self.program})

    def test_only_a_deep_check_finds_what_was_hashed_wrong(self):
        forged = flipped(self.whole[self.program], len(self.whole[self.program]) - 3)

        def forge(manifest):
            manifest["programs"][0]["segments"][0]["sha256"] = hashlib.sha256(forged).hexdigest()
        names = [self.pack("program.zip", edited({**self.whole, self.program: forged}, forge)),
                 self.pack("screen.zip",
                           edited(self.whole, lambda m: m["check"]["screen"].reverse())),
                 self.pack("cycles.zip", edited(self.whole, lambda m: m["check"].update(cycles=9)))]
        self.verdicts(names, status=0)
        self.assertEqual([[problem["kind"] for problem in result["problems"]]
                          for result in self.verdicts(names, "--deep", status=1)],
                         [["decode", "behaviour"], ["behaviour"], ["behaviour"]])

    def test_a_bundle_zipped_again_by_a_desktop_still_verifies(self):
        litter = [("b/", ""), ("b/data/", ""), ("b/.DS_Store", "x"), ("b/data/Thumbs.db", "x"),
                  ("__MACOSX/b/._bagit.txt", "x"), ("b/data/desktop.ini", "x")]
        backslashed = {path.replace("/", "\\"): data for path, data in self.whole.items()}
        subprocess.run(f"unzip -q {FIXTURE} && zip -qr - bundle-v1 | cat > streamed.zip",
                       shell=True, cwd=self.folder, check=True)
        names = [self.pack("mac.zip", dict(reversed(self.whole.items())), extra=litter),
                 self.pack("nested.zip", self.whole, "Kopie von ü/b/"),
                 self.pack("loose.zip", self.whole, ""),
                 self.pack("powershell.zip", backslashed, "b\\"), "streamed.zip"]
        for result in self.verdicts(names, "--deep", status=0):
            self.assertEqual(result["behaviour"]["result"], "passed")

    def test_odd_entries_are_refused_before_anything_is_written(self):
        link = zipfile.ZipInfo("b/data/link")
        link.external_attr = (stat.S_IFLNK | 0o777) << 16
        warnings.simplefilter("ignore")
        for entry, words in [("b/../out.txt", ".."), ("b\\..\\out.txt", ".."),
                             (f"{self.folder}/out.txt", "absolute"), ("C:/out.txt", "absolute"),
                             ("b/data/\x1b[2J", "character"), (link, "link"),
                             ("b/bagit.txt", "duplicate"), ("b/BAGIT.TXT", "duplicate"),
                             ("b/bagit.txt/x", "duplicate"), ("b/" + "x/" * 300 + "x", "limit")]:
            self.assert_refused(self.pack("x.zip", self.whole, extra=[(entry, ".")]), words)

    def test_limits_and_false_sizes_are_enforced(self):
        many = [(f"b/data/{number}", "") for number in range(4100)]
        self.assert_refused(self.pack("x.zip", self.whole, extra=many), "limit of 4096")
        raw = (self.folder / self.pack("x.zip", self.whole)).read_bytes()
        size_at = raw.rindex(f"b/{self.program}".encode()) - 46 + 24

        def declaring(size):
            self.write("x.zip", raw[:size_at] + struct.pack("<I", size) + raw[size_at + 4:])
            return "x.zip"
        self.assert_refused(declaring(0xF0000000), "200 times")
        for size in 1, 5000:
            self.assertIn("size", self.verify(declaring(size), status=1)["problems"][0]["text"])

    def test_extract_follows_no_link_that_is_already_there(self):
        (self.folder / "elsewhere").mkdir()
        (self.folder / "bundle-v1").mkdir()
        (self.folder / "bundle-v1/data").symlink_to("../elsewhere")
        self.assertIn("in the way", self.bundle("extract", FIXTURE, "--force", status=2).err)
        self.assertEqual(list((self.folder / "elsewhere").iterdir()), [])

    def test_other_files_and_newer_versions_are_refused_by_name(self):
        self.assert_refused(self.pack("x.zip", edited(self.whole, lambda m: m.update(format=2))),
                            "format version 2", ["verify", "list", "extract", "run"])
        self.assert_refused(self.pack("x.zip", {"game.bin": b"x"}), "no bagit.txt")
        self.assert_refused(self.write("x.zip", FIXTURE.read_bytes()[:-200]).name, "cut short")
        self.assert_refused(self.write("x.zip", "").name, "not a zip")
        results = self.verdicts(["x.zip", FIXTURE], status=2)
        self.assertEqual([result["verdict"] for result in results], ["refused", "good"])

    def test_no_wrong_value_in_the_manifest_upsets_a_reader(self):
        chance = random.Random(2)

        def spoil(node):
            key = chance.choice(list(node) if isinstance(node, dict) else range(len(node)))
            if isinstance(node[key], (dict, list)) and node[key] and chance.random() < 0.85:
                spoil(node[key])
            else:
                node[key] = chance.choice([None, -1, 2**40, "", "FFFF", "../x", MANIFEST, [], {}])
        names = [self.pack(f"{number}.zip",
                           edited(self.whole, lambda m: [spoil(m) for _ in range(4)]))
                 for number in range(16)]
        runs = [["verify", "--deep", *names]]
        runs += [[*verb, name] for name in names[:4]
                 for verb in (["list"], ["run", "--cycles", "99"])]
        for arguments in runs:
            done = subprocess.run([harness.BIN / "a2bundle", *arguments], cwd=self.folder,
                                  env=self.env, capture_output=True, stdin=subprocess.DEVNULL)
            self.assertIn(done.returncode, (0, 1, 2), done.stderr)


if __name__ == "__main__":
    harness.main()
