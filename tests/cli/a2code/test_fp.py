from harness import ToolTest, main


class FloatingPoint(ToolTest):
    def fp(self, *arguments, **options):
        return self.tool_json("a2code", "fp", *arguments, **options)

    def test_operands_are_decimal_or_bytes(self):
        for operands in (["12", "-5"], ["83600000", "82b00000"], ["1.2e1", "82B00000"]):
            self.assertEqual(self.fp("fmul", *operands), {
                "format": 1, "op": "FMUL", "fp1_in": "83600000", "fp2_in": "82B00000",
                "fp1": "85880000", "fp2": "82500000", "decimal": "-60", "overflow": False,
                "rounded": False})

    def test_the_order_of_the_operands_is_shown(self):
        self.assertEqual(self.tool("a2code", "fp", "FDIV", "-.1", "1").out.splitlines(), [
            "FP1     7C99999A  -0.1  (rounded)",
            "FP2     80400000  1",
            "FDIV    83B00000  -10  (FP2 / FP1)"])

    def test_one_number_is_converted(self):
        self.assertEqual(self.tool("a2code", "fp", "7D99999A").out, "7D99999A  -0.2\n")
        result = self.fp("-0.2")
        self.assertEqual((result["fp1"], result["rounded"]), ("7D99999A", True))

    def test_float_takes_an_integer_and_fix_gives_one(self):
        self.assertEqual(self.fp("FLOAT", "274")["fp1"], "88448000")
        self.assertEqual(self.fp("FLOAT", "00011200", "00000000")["fp1"], "88448000")
        self.assertEqual(self.fp("FLOAT", "-32768")["decimal"], "-32768")
        self.assertEqual(self.fp("FIX", "-61.2")["decimal"], "-61")

    def test_overflow_is_a_problem_found(self):
        result = self.fp("FDIV", "0", "1", status=1)
        self.assertEqual((result["overflow"], result["decimal"]), (True, None))
        self.assertIn("overflow", self.tool("a2code", "fp", "FIX", "32768", status=1).out)

    def test_mistakes_are_explained(self):
        for arguments, advice in [(["FADD", "1"], "two numbers"), (["FIX"], "a number"),
                                  (["FSQRT", "2"], "FCOMPL"), (["FIX", "1,5"], "eight hex digits"),
                                  (["1e39"], "does not fit"), (["FLOAT", "1.5"], "whole number"),
                                  (["FLOAT", "32768"], "32767"), (["1" * 2000], "shorten")]:
            done = self.tool("a2code", "fp", *arguments, status=2)
            self.assertIn(advice, done.err)
            self.assertEqual(done.out, "")


if __name__ == "__main__":
    main()
