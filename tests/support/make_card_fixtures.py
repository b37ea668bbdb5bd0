"""Writes the made-up chip of docs/check-rom.md into fixtures/: its DAT file, and a bad read."""

from random import Random

import rom_faults as faults
from harness import FIXTURES

chip = Random(1977).randbytes(2048)
misread = faults.then(faults.flipped(chip, 8 * 0x123 + 5), faults.swapped_address, 3, 7)
(FIXTURES / "card.dat").write_text(faults.dat_file(card=chip))
(FIXTURES / "card-misread.bin").write_bytes(misread.dump)
