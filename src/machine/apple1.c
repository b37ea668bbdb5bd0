/* The Apple-1: RAM up to $BFFF and at $E000-$EFFF, the cassette card, the PIA and its terminal. */
#include "machine/state.h"

#include <string.h>

enum {
    CARD_IO = 0xC000,
    CARD_PROM = 0xC100,
    CARD_LISTENS = 0x80, /* with this address bit, the tape's signal stands in for bit 0 */
    PIA_BLOCK = 0xD000,
    PIA_SELECT = 0x10, /* the only other address bit decoded, so $D0F2 is $D012 */
    BASIC_RAM = 0xE000,

    TERMINAL = 1,                /* the side of the PIA; the other is the keyboard */
    CONTROL_SELECTS_DATA = 0x04, /* else the direction register */
    CONTROL_WRITABLE = 0x3F,
    CHARACTER_CYCLES = WF_APPLE1_CLOCK_HZ / 60,
};

static void new_line(wf_apple1 *terminal)
{
    terminal->column = 0;
    if (terminal->row + 1 < WF_SCREEN_ROWS) {
        terminal->row++;
        return;
    }
    memmove(terminal->screen[0], terminal->screen[1], (WF_SCREEN_ROWS - 1) * WF_SCREEN_COLUMNS);
    memset(terminal->screen[WF_SCREEN_ROWS - 1], ' ', WF_SCREEN_COLUMNS);
}

/* The terminal has 64 characters, and knows no control character but Return. */
static void display(wf_machine *machine, uint8_t character)
{
    wf_apple1 *terminal = &machine->apple1;
    terminal->busy_until = terminal->paced ? machine->cpu.cycles + CHARACTER_CYCLES : 0;
    if (character == '\r') {
        wf_machine_print(machine, character);
        new_line(terminal);
    } else if (character >= ' ') {
        character = character >= '`' ? character - 0x20 : character;
        wf_machine_print(machine, character);
        terminal->screen[terminal->row][terminal->column++] = (char)character;
        if (terminal->column == WF_SCREEN_COLUMNS) {
            new_line(terminal);
        }
    }
}

static uint8_t read_pia(wf_machine *machine, uint16_t address)
{
    wf_apple1 *pia = &machine->apple1;
    wf_keyboard *keyboard = &machine->keyboard;
    unsigned side = address >> 1 & 1;
    if (address & 1) {
        if (side == TERMINAL) {
            return pia->control[side];
        }
        wf_keyboard_poll(machine, address);
        return pia->control[side] | (keyboard->strobe ? 0x80 : 0);
    }
    if (!(pia->control[side] & CONTROL_SELECTS_DATA)) {
        return pia->direction[side];
    }
    if (side == TERMINAL) {
        return pia->last_written | (machine->cpu.cycles < pia->busy_until ? 0x80 : 0);
    }
    keyboard->strobe = false;
    return keyboard->key | 0x80;
}

static void write_pia(wf_machine *machine, uint16_t address, uint8_t value)
{
    wf_apple1 *pia = &machine->apple1;
    unsigned side = address >> 1 & 1;
    if (address & 1) {
        pia->control[side] = value & CONTROL_WRITABLE;
    } else if (!(pia->control[side] & CONTROL_SELECTS_DATA)) {
        pia->direction[side] = value;
    } else if (side == TERMINAL) {
        pia->last_written = value & 0x7F;
        display(machine, pia->last_written);
    }
}

/* On the real card, every access flips the output, and half of the addresses also hear the tape.
 * The PROM writes by indexing from $C000 across both halves. Telling that from listening keeps a
 * write from starting the tape, and a read from being recorded. */
static uint8_t touch_card(wf_machine *machine, uint16_t address)
{
    unsigned offset = address & 0xFF;
    uint16_t operand = wf_machine_peek_word(machine, (uint16_t)(machine->cpu.pc - 2));
    if ((offset & CARD_LISTENS) && operand != CARD_IO) {
        offset = (offset & ~1U) | wf_cassette_read(machine);
    } else {
        wf_machine_flip(machine, WF_LINE_CASSETTE);
    }
    return machine->cpu.memory[CARD_PROM + offset];
}

static bool is_card(uint16_t address)
{
    return (address & 0xFF00) == CARD_IO;
}

static bool is_pia(uint16_t address)
{
    return (address & 0xF000) == PIA_BLOCK && (address & PIA_SELECT);
}

static uint8_t bus_read(void *context, uint16_t address)
{
    wf_machine *machine = context;
    if (is_card(address)) {
        return touch_card(machine, address);
    }
    return is_pia(address) ? read_pia(machine, address) : machine->cpu.memory[address];
}

static void bus_write(void *context, uint16_t address, uint8_t value)
{
    wf_machine *machine = context;
    if (is_card(address)) {
        touch_card(machine, address);
    } else if (is_pia(address)) {
        write_pia(machine, address, value);
    }
}

void wf_apple1_build(wf_machine *machine)
{
    machine->cpu.bus.read = bus_read;
    machine->cpu.bus.write = bus_write;
    wf_machine_mark_rom(machine, (wf_range){CARD_IO, PIA_BLOCK - 1});
    wf_machine_mark_rom(machine, (wf_range){BASIC_RAM + 0x1000, 0xFFFF});
    wf_machine_mark_device(machine, (wf_range){CARD_IO, CARD_PROM - 1});
    wf_machine_mark_device(machine, (wf_range){PIA_BLOCK, BASIC_RAM - 1});
    wf_machine_map_rom(machine, (wf_range){CARD_PROM, PIA_BLOCK - 1});
    wf_machine_map_rom(machine, (wf_range){BASIC_RAM + 0x1000, 0xFFFF});
    if (wf_roms_present(&machine->roms, BASIC_RAM)) {
        wf_machine_map_rom(machine, (wf_range){BASIC_RAM, BASIC_RAM + 0xFFF});
    }
    memset(machine->apple1.screen, ' ', sizeof machine->apple1.screen);
}

void wf_apple1_reset(wf_machine *machine)
{
    wf_apple1 *pia = &machine->apple1;
    memset(pia->control, 0, sizeof pia->control);
    memset(pia->direction, 0, sizeof pia->direction);
    machine->keyboard.strobe = false;
}

void wf_machine_pace_terminal(wf_machine *machine, bool paced)
{
    machine->apple1.paced = paced;
}
