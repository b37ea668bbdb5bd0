/* Filling one machine's sockets from the chips at hand. Private to rom/find.h. */
#ifndef WF_ROM_BOARD_H
#define WF_ROM_BOARD_H

#include "rom/stock.h"

enum { WF_ROM_PAGES = WF_ROM_BYTES / WF_PAGE_BYTES };

typedef struct wf_seat {
    const wf_stock_unit *unit; /* both NULL where no chip is */
    const wf_stock_chip *chip;
} wf_seat;

typedef struct wf_board {
    wf_model model;
    wf_seat pages[WF_ROM_PAGES]; /* from WF_ROM_BASE */
    wf_rom_basic basic;          /* only if all of it is there */
    bool has_monitor;
} wf_board;

/* Seats the best set of good chips, then the named dumps over them, then the subjects of this bank.
 * `wanted` may be WF_ROM_BASIC_NONE, for any. */
wf_board wf_board_fill(const wf_stock *stock, wf_model model, wf_rom_basic wanted, size_t bank);

/* Whether the machine has sockets for the unit. */
bool wf_unit_fits(const wf_stock_unit *unit, wf_model model);

/* Fills `choice`, with the firmware wherever it is needed. */
bool wf_board_choose(const wf_catalog *catalog, const wf_board *board, wf_rom_choice *choice,
                     wf_error *error);

#endif
