"""Taking bundles apart and putting them together again, without the product."""

import hashlib
import json
import zipfile

from harness import ToolTest

# Prints HI, waits for a key, prints that, and returns.
PROGRAM = bytes.fromhex("A9C8 20EDFD A9C9 20EDFD AD00C0 10FB 8D10C0 4CEDFD")
MANIFEST = "data/manifest.json"


def rehashed(files):
    """The files with manifests that are right for them, as docs/bundle-format.md describes."""
    files = {path: data for path, data in files.items() if "manifest-" not in path}
    payload = [path for path in files if path.startswith("data/")]
    info = [line for line in files["bag-info.txt"].splitlines(True) if b"Oxum" not in line]
    total = sum(len(files[path]) for path in payload)
    files["bag-info.txt"] = b"".join(info) + f"Payload-Oxum: {total}.{len(payload)}\n".encode()
    for prefix in "", "tag":
        listed = [path for path in files if (path in payload) != bool(prefix)]
        for algorithm in "sha256", "sha512":
            files[f"{prefix}manifest-{algorithm}.txt"] = "".join(
                f"{hashlib.new(algorithm, files[path]).hexdigest()}  {path}\n"
                for path in listed).encode()
    return files


def edited(files, change):
    manifest = json.loads(files[MANIFEST])
    change(manifest)
    return rehashed({**files, MANIFEST: json.dumps(manifest).encode()})


class BundleTest(ToolTest):
    def bundle(self, *arguments, **options):
        return self.tool("a2bundle", *arguments, **options)

    def create(self, *arguments, **options):
        return self.tool_json("a2bundle", "create", *arguments, **options)["manifest"]

    def verify(self, *arguments, **options):
        return self.tool_json("a2bundle", "verify", *arguments, **options)["bundles"][0]

    def files(self, name):
        with zipfile.ZipFile(self.folder / name) as archive:
            return {path.split("/", 1)[1]: archive.read(path) for path in archive.namelist()}

    def pack(self, name, files, prefix="b/", extra=()):
        with zipfile.ZipFile(self.folder / name, "w", zipfile.ZIP_DEFLATED) as archive:
            for path, data in [*((prefix + path, data) for path, data in files.items()), *extra]:
                archive.writestr(path, data)
        return name
