/* Memory that a tape had better not load into. Some published tapes do so on purpose, to start
 * themselves, so these are warnings and not errors. */
#include "master/plan.h"

enum { LINE_FIRST = 0x0200, LINE_LAST = 0x027F };

typedef struct hazard {
    wf_range range;
    bool upsets_loader;
    const char *what;
} hazard;

static const hazard APPLE1_HAZARDS[] = {
    {{0x0024, 0x0029}, true, "the cassette loader's variables; the load will go astray"},
    {{0x0100, 0x01FF}, true, "the stack; the loader may crash"},
    {{LINE_FIRST, LINE_LAST}, true, "the line being typed; the next command will change it again"},
    {{0xC000, 0xC1FF}, true, "the cassette card's I/O space, which is not RAM"},
    {{0xD000, 0xDFFF}, true, "the keyboard's and the display's I/O space, which is not RAM"},
    {{0xFF00, 0xFFFF}, true, "the monitor's ROM; those bytes will be lost"},
    {.what = NULL},
};

static const hazard APPLE2_HAZARDS[] = {
    {{0x0020, 0x0043}, true, "the monitor's variables, the loader's too; the load may go astray"},
    {{0x0100, 0x01FF}, true, "the stack; the loader may crash"},
    {{LINE_FIRST, LINE_LAST}, true, "the line being typed; the next command will change it again"},
    {{0x0400, 0x07FF}, false, "the text screen; whatever is printed next will change it"},
    {{0xC000, 0xCFFF}, true, "I/O space, which is not RAM; it will work switches and cards"},
    {{0xD000, 0xFFFF}, true, "ROM; those bytes are lost unless a RAM card is set to take them"},
    {.what = NULL},
};

bool wf_plan_warn_of_hazards(wf_plan *plan, const wf_program *piece)
{
    bool upsets_loader = false;
    size_t address = wf_piece_address(piece);
    for (const hazard *next = piece->model == WF_MODEL_APPLE1 ? APPLE1_HAZARDS : APPLE2_HAZARDS;
         next->what; next++) {
        if (wf_piece_touches(piece, next->range.first, next->range.last)) {
            wf_plan_warn(plan, "%s (%04zX.%04zX) would overwrite part of %04X.%04X, %s",
                         piece->name, address, address + wf_piece_bytes(piece).size - 1,
                         next->range.first, next->range.last, next->what);
            upsets_loader |= next->upsets_loader;
        }
    }
    return upsets_loader;
}

bool wf_piece_ends_command(const wf_program *piece)
{
    return wf_piece_touches(piece, LINE_FIRST, LINE_LAST);
}
