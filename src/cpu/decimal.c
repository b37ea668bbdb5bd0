#include "cpu/loops.h"

static uint16_t outcome(int a, int sign, bool overflow, int zero_if_0, bool carry)
{
    int flags = (sign & WF_FLAG_NEGATIVE) | (overflow ? WF_FLAG_OVERFLOW : 0) |
                ((zero_if_0 & 0xFF) == 0 ? WF_FLAG_ZERO : 0) | (carry ? WF_FLAG_CARRY : 0);
    return (uint16_t)(flags << 8 | (a & 0xFF));
}

/* The 6502 takes Z from the binary sum, and N and V from before the high digit is adjusted. */
uint16_t wf_decimal_add(bool cmos, uint8_t a, uint8_t b, unsigned carry)
{
    int low = (a & 0x0F) + (b & 0x0F) + (int)carry;
    if (low > 9) {
        low = ((low + 6) & 0x0F) + 0x10;
    }
    int partial = (a & 0xF0) + (b & 0xF0) + low;
    bool overflow = ~(a ^ b) & (a ^ partial) & 0x80;
    int sum = partial >= 0xA0 ? partial + 0x60 : partial;
    int binary = a + b + (int)carry;
    return outcome(sum, cmos ? sum : partial, overflow, cmos ? sum : binary, sum > 0xFF);
}

/* The 6502 takes every flag from the binary difference. */
uint16_t wf_decimal_subtract(bool cmos, uint8_t a, uint8_t b, unsigned carry)
{
    int borrow = !carry;
    int binary = a - b - borrow;
    bool overflow = (a ^ b) & (a ^ binary) & 0x80;
    int low = (a & 0x0F) - (b & 0x0F) - borrow;
    if (cmos) {
        int difference = binary - (binary < 0 ? 0x60 : 0) - (low < 0 ? 6 : 0);
        return outcome(difference, difference, overflow, difference, binary >= 0);
    }
    if (low < 0) {
        low = ((low - 6) & 0x0F) - 0x10;
    }
    int difference = (a & 0xF0) - (b & 0xF0) + low;
    return outcome(difference - (difference < 0 ? 0x60 : 0), binary, overflow, binary, binary >= 0);
}

/* ARR rotates, then adjusts each digit by what it was before the rotation. */
uint16_t wf_decimal_arr(uint8_t masked, unsigned carry)
{
    int rotated = masked >> 1 | (int)carry << 7;
    int a = rotated;
    if ((masked & 0x0F) + (masked & 0x01) > 0x05) {
        a = (a & 0xF0) | ((a + 6) & 0x0F);
    }
    bool carry_out = (masked & 0xF0) + (masked & 0x10) > 0x50;
    return outcome(a + (carry_out ? 0x60 : 0), rotated, (masked ^ rotated) & 0x40, rotated,
                   carry_out);
}
