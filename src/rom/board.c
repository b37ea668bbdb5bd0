#include "rom/board.h"

#include <stdio.h>
#include <string.h>

#include "base/address.h"
#include "firmware/firmware.h"

enum { BASIC_ADDRESS = 0xE000, APPLE1_BASIC_END = 0xF000, TOP_PAGE_ADDRESS = 0xFF00 };

static const char FIRMWARE_NAME[] = "built-in firmware";

static size_t page_of(size_t address)
{
    return (address - WF_ROM_BASE) / WF_PAGE_BYTES;
}

static bool is_apple2e(wf_model model)
{
    return model == WF_MODEL_APPLE2E || model == WF_MODEL_APPLE2EE;
}

bool wf_unit_fits(const wf_stock_unit *unit, wf_model model)
{
    if (unit->model == WF_MODEL_APPLE1 || model == WF_MODEL_APPLE1) {
        return unit->model == model;
    }
    return is_apple2e(model) || !is_apple2e(unit->model);
}

static void put(wf_board *board, wf_seat seat)
{
    size_t last = page_of(seat.chip->address + seat.chip->bytes.size - 1);
    for (size_t page = page_of(seat.chip->address); page <= last; page++) {
        board->pages[page] = seat;
    }
}

/* A good copy of the part, or else whatever the user gave in its place. */
static wf_seat find_part(const wf_stock *stock, const wf_part *part)
{
    wf_seat best = {0};
    for (size_t i = 0; i < stock->count; i++) {
        const wf_stock_unit *unit = &stock->units[i];
        for (size_t j = 0; j < unit->chip_count; j++) {
            const wf_stock_chip *chip = &unit->chips[j];
            if (chip->part == part && (!best.chip || (chip->exact && !best.chip->exact))) {
                best = (wf_seat){unit, chip};
            }
        }
    }
    return best;
}

static bool is_given(const wf_stock *stock, wf_model model, uint16_t address)
{
    for (size_t i = 0; i < stock->count; i++) {
        const wf_stock_unit *unit = &stock->units[i];
        for (size_t j = 0; j < unit->chip_count; j++) {
            if (unit->origin != WF_ORIGIN_FOUND && wf_unit_fits(unit, model) &&
                unit->chips[j].address == address) {
                return true;
            }
        }
    }
    return false;
}

static bool is_monitor(const wf_part *part)
{
    return part->address >= WF_FIRMWARE_APPLE2_F8_ADDRESS;
}

/* Seats what there is of a set, where that can work, and returns how good the result is. */
static int put_set(const wf_stock *stock, const wf_set *set, wf_board *board)
{
    const wf_part *parts = stock->catalog->parts;
    bool basic_whole = true;
    for (size_t i = 0; i < set->member_count; i++) {
        const wf_part *part = &parts[set->members[i].part];
        if (part->role == WF_ROLE_SYSTEM && !is_monitor(part) && !find_part(stock, part).chip) {
            basic_whole &= is_given(stock, board->model, part->address);
        }
    }
    int merit = 0;
    for (size_t i = set->member_count; i-- > 0;) {
        const wf_part *part = &parts[set->members[i].part];
        wf_seat seat = find_part(stock, part);
        /* Only the original monitor starts without a BASIC. */
        bool stands_alone =
            is_monitor(part) && wf_part_model(stock->catalog, part) == WF_MODEL_APPLE2;
        if (seat.chip && (basic_whole || stands_alone)) {
            put(board, seat);
            merit++;
        }
    }
    return merit;
}

static void put_best_set(const wf_stock *stock, wf_board *board, wf_rom_basic basic)
{
    wf_model model = board->model;
    if (model != WF_MODEL_APPLE1 && basic != wf_model_basic(model)) {
        model = basic == WF_ROM_BASIC_INTEGER ? WF_MODEL_APPLE2 : WF_MODEL_APPLE2PLUS;
    }
    const wf_board empty = *board;
    int best_merit = 0;
    for (size_t i = 0; i < stock->catalog->set_count; i++) {
        const wf_set *set = &stock->catalog->sets[i];
        /* The Apple-1's sets, the computer's and the card's, go together. */
        wf_board trial = model == WF_MODEL_APPLE1 ? *board : empty;
        int merit = set->model == model ? put_set(stock, set, &trial) : 0;
        if (merit > best_merit || model == WF_MODEL_APPLE1) {
            best_merit = merit;
            *board = trial;
        }
    }
}

/* Whether `a` goes over `b`: subjects, then chips over images, then the machine's own, then the
 * first given. */
static bool goes_over(const wf_stock_unit *a, const wf_stock_unit *b, wf_model model)
{
    if (a->origin != b->origin) {
        return a->origin > b->origin;
    }
    if (a->size != b->size && (a->size <= 2 * WF_CHIP_BYTES || b->size <= 2 * WF_CHIP_BYTES)) {
        return a->size < b->size;
    }
    if ((a->model == model) != (b->model == model)) {
        return a->model == model;
    }
    return a < b;
}

static bool is_eligible(const wf_stock_unit *unit, wf_model model, wf_rom_basic basic, size_t bank)
{
    if (unit->origin == WF_ORIGIN_FOUND || !wf_unit_fits(unit, model)) {
        return false;
    }
    if (unit->origin == WF_ORIGIN_SUBJECT && unit->banked) {
        return unit->bank == bank;
    }
    return unit->basic == WF_ROM_BASIC_NONE || unit->basic == basic;
}

static void put_given(const wf_stock *stock, wf_board *board, wf_rom_basic basic, size_t bank)
{
    const wf_stock_unit *owners[WF_ROM_PAGES] = {0};
    for (size_t i = 0; i < stock->count; i++) {
        const wf_stock_unit *unit = &stock->units[i];
        for (size_t j = 0; j < unit->chip_count && is_eligible(unit, board->model, basic, bank);
             j++) {
            const wf_stock_chip *chip = &unit->chips[j];
            size_t last = page_of(chip->address + chip->bytes.size - 1);
            for (size_t page = page_of(chip->address); page <= last; page++) {
                if (!owners[page] || goes_over(unit, owners[page], board->model)) {
                    owners[page] = unit;
                    board->pages[page] = (wf_seat){unit, chip};
                }
            }
        }
    }
}

/* What the user gave decides: the machine's own BASIC if that is among it, else the other. */
static wf_rom_basic basic_to_seat(const wf_stock *stock, wf_model model)
{
    const wf_stock_unit *best = NULL;
    for (size_t i = 0; i < stock->count; i++) {
        const wf_stock_unit *unit = &stock->units[i];
        if (unit->origin != WF_ORIGIN_FOUND && unit->basic && wf_unit_fits(unit, model) &&
            (!best || unit->origin > best->origin ||
             (unit->origin == best->origin && unit->basic == wf_model_basic(model)))) {
            best = unit;
        }
    }
    return best ? best->basic : wf_model_basic(model);
}

static bool is_filled(const wf_board *board, size_t first, size_t end)
{
    for (size_t page = page_of(first); page < page_of(end); page++) {
        if (!board->pages[page].chip || board->pages[page].chip->blank) {
            return false;
        }
    }
    return true;
}

wf_board wf_board_fill(const wf_stock *stock, wf_model model, wf_rom_basic wanted, size_t bank)
{
    wf_board board = {.model = model};
    wf_rom_basic basic = wanted ? wanted : basic_to_seat(stock, model);
    put_best_set(stock, &board, basic);
    put_given(stock, &board, basic, bank);

    size_t first = basic == WF_ROM_BASIC_APPLESOFT ? WF_FIRMWARE_APPLE2_ADDRESS : BASIC_ADDRESS;
    size_t end = basic == WF_ROM_BASIC_APPLE1 ? APPLE1_BASIC_END : WF_FIRMWARE_APPLE2_F8_ADDRESS;
    const wf_seat *entry = &board.pages[page_of(BASIC_ADDRESS)];
    /* A ROM that gives no sign of its BASIC may still have the one that is wanted. */
    if (is_filled(&board, first, end) && (wanted || entry->unit->basic) &&
        (basic == WF_ROM_BASIC_APPLE1) == (model == WF_MODEL_APPLE1)) {
        board.basic = basic;
    }
    board.has_monitor = board.pages[page_of(TOP_PAGE_ADDRESS)].chip != NULL;
    return board;
}

static void put_firmware(const wf_board *board, wf_roms *roms)
{
    if (board->model == WF_MODEL_APPLE1) {
        wf_roms_place(roms, WF_FIRMWARE_APPLE1_CASSETTE_ADDRESS, wf_firmware_apple1_cassette);
        wf_roms_place(roms, WF_FIRMWARE_APPLE1_MONITOR_ADDRESS, wf_firmware_apple1_monitor);
    } else if (!board->has_monitor || !board->basic) {
        wf_roms_place(roms, WF_FIRMWARE_APPLE2_ADDRESS, wf_firmware_apple2);
    }
    roms->builtin = !board->has_monitor;
}

static bool add_use(wf_rom_choice *choice, wf_seat seat, size_t first, size_t end, wf_error *error)
{
    if (choice->use_count == WF_MAX_ROM_USES) {
        return wf_fail(error, WF_ERROR_LIMIT,
                       "the ROMs given come in more than %d pieces; join them into one image",
                       WF_MAX_ROM_USES);
    }
    wf_rom_use *use = &choice->uses[choice->use_count++];
    use->address = (uint16_t)(WF_ROM_BASE + first * WF_PAGE_BYTES);
    use->size = (end - first) * WF_PAGE_BYTES;
    wf_sha1_hex((wf_bytes){choice->roms.bytes + first * WF_PAGE_BYTES, use->size}, use->sha1);
    use->known = seat.chip && seat.chip->exact && seat.chip->bytes.size == use->size;
    snprintf(use->part, sizeof use->part, "%s",
             use->known  ? seat.chip->part->name
             : seat.chip ? "unknown"
                         : FIRMWARE_NAME);
    use->file = seat.unit ? strdup(seat.unit->file) : NULL;
    return !seat.unit || use->file || wf_fail_memory(error);
}

static bool list_uses(const wf_board *board, wf_rom_choice *choice, wf_error *error)
{
    const bool *present = choice->roms.present;
    for (size_t first = 0, end = 1; first < WF_ROM_PAGES; first = end++) {
        wf_seat seat = board->pages[first];
        while (end < WF_ROM_PAGES && board->pages[end].chip == seat.chip &&
               present[end] == present[first]) {
            end++;
        }
        if (present[first] && !(seat.chip && seat.chip->blank) &&
            !add_use(choice, seat, first, end, error)) {
            return false;
        }
    }
    return true;
}

static void write_title(const wf_catalog *catalog, const wf_board *board, wf_rom_choice *choice)
{
    const wf_seat *named_after = NULL;
    bool known = true;
    bool firmware = false;
    for (size_t i = 0; i < choice->use_count; i++) {
        const wf_rom_use *use = &choice->uses[i];
        const wf_seat *seat = &board->pages[page_of(use->address)];
        firmware |= !use->file;
        if (use->file && known && !(named_after && use->known && named_after->unit->basic)) {
            named_after = seat;
            known = use->known;
        }
    }
    const char *rest = firmware ? " and the built-in firmware" : "";
    if (!named_after) {
        snprintf(choice->title, sizeof choice->title, "the %s", FIRMWARE_NAME);
    } else if (known) {
        const wf_set *set = &catalog->sets[named_after->chip->part->set];
        snprintf(choice->title, sizeof choice->title, "%s ROMs%s",
                 set->model ? wf_model_title(named_after->unit->model) : set->title, rest);
    } else {
        snprintf(choice->title, sizeof choice->title, "unverified ROMs%s", rest);
    }
}

bool wf_board_choose(const wf_catalog *catalog, const wf_board *board, wf_rom_choice *choice,
                     wf_error *error)
{
    *choice = (wf_rom_choice){
        .model = board->model, .basic = board->basic, .builtin = !board->has_monitor};
    put_firmware(board, &choice->roms);
    for (size_t page = 0; page < WF_ROM_PAGES; page++) {
        const wf_stock_chip *chip = board->pages[page].chip;
        size_t address = WF_ROM_BASE + page * WF_PAGE_BYTES;
        if (!chip) {
            continue;
        }
        /* A dump that was cut may start or end inside a page. */
        size_t start = address > chip->address ? address : chip->address;
        size_t end = chip->address + chip->bytes.size;
        end = end < address + WF_PAGE_BYTES ? end : address + WF_PAGE_BYTES;
        wf_roms_place(&choice->roms, (uint16_t)start,
                      (wf_bytes){chip->bytes.data + (start - chip->address), end - start});
        const wf_stock_unit *unit = board->pages[page].unit;
        if (unit->origin == WF_ORIGIN_SUBJECT) {
            choice->from_subject[address / WF_PAGE_BYTES] = true;
            choice->subject_basic = unit->basic ? unit->basic : choice->subject_basic;
        }
    }
    if (!list_uses(board, choice, error)) {
        wf_rom_choice_free(choice);
        return false;
    }
    write_title(catalog, board, choice);
    return true;
}
