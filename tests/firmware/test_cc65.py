"""A program built by cc65, whose start-up code expects Applesoft, runs on the built-in firmware."""

import subprocess

from harness import ToolTest, main

SOURCE = r"""
#include <apple2.h>
#include <conio.h>
#include <stdio.h>

int main(void)
{
    char name[20];
    clrscr();
    printf("MACHINE %X\n", get_ostype());
    fgets(name, sizeof name, stdin);
    cputsxy(5, 5, name);
    return cgetc();
}
"""

# Moves $900-$A01 up one byte, as BLTU2's callers set it up.
MOVE = "94:3 A 2 A N 9B:0 9 N 900:1 2 N A00:3 4 5 6 N D39AG 900.902 A00.A03\n"


class Cc65(ToolTest):
    def run_builtin(self, *arguments):
        return self.tool_json("a2run", "--machine", "apple2", "--rom", "builtin", *arguments)

    def test_a_c_program_runs(self):
        self.write("hello.c", SOURCE)
        subprocess.run(["cl65", "-t", "apple2", "hello.c"], cwd=self.folder, check=True)
        result = self.run_builtin("hello", "--start", "803", "--type", r"WOZ\n")
        self.assertEqual(result["stop"], "idle")
        self.assertEqual(result["screen"][0], "MACHINE 10")
        self.assertEqual(result["screen"][5], "     WOZ")

    def test_the_block_move_copies_from_the_top(self):
        output = self.run_builtin("--type", MOVE)["output"]
        self.assertIn("0900- 01 01 02\n0A00- 00 03 04 06", output)


if __name__ == "__main__":
    main()
