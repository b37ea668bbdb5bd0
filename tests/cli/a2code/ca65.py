"""Source from `a2code dis --ca65`, assembled with the commands that its heading gives."""

import subprocess


def reassembled(test, *arguments):
    test.tool("a2code", "dis", *arguments, "--ca65", "-o", "NAME.s", "--force")
    heading = (test.folder / "NAME.s").read_text().splitlines()[1:3]
    for line in heading:
        done = subprocess.run(line.lstrip("; ").split(), cwd=test.folder, capture_output=True)
        test.assertEqual(done.returncode, 0, done.stderr)
    return (test.folder / "NAME.bin").read_bytes()
