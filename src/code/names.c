#include "code/names.h"

#include <strings.h>

#include "code/landmarks.h"

static bool belongs_to(const wf_rom_part *part, wf_model model)
{
    return (part->models >> model & 1) != 0;
}

static bool holds(const wf_rom_part *part, wf_model model, uint16_t address)
{
    return belongs_to(part, model) && address >= part->range.first && address <= part->range.last;
}

static const wf_landmark *last_at_or_before(const wf_rom_part *part, uint16_t address)
{
    size_t low = 0;
    size_t high = part->landmark_count;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        if (part->landmarks[middle].address <= address) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return &part->landmarks[low];
}

const wf_landmark *wf_landmark_at(wf_model model, uint16_t address)
{
    for (const wf_rom_part *part = WF_ROM_PARTS; part->name; part++) {
        if (holds(part, model, address)) {
            const wf_landmark *landmark = last_at_or_before(part, address);
            if (landmark->address == address) {
                return landmark;
            }
        }
    }
    return NULL;
}

const wf_landmark *wf_landmark_named(wf_model model, const char *name)
{
    for (const wf_rom_part *part = WF_ROM_PARTS; part->name; part++) {
        for (size_t i = 0; belongs_to(part, model) && i < part->landmark_count; i++) {
            if (strcasecmp(part->landmarks[i].name, name) == 0) {
                return &part->landmarks[i];
            }
        }
    }
    return NULL;
}

bool wf_rom_place(wf_model model, uint16_t address, wf_place *place)
{
    for (const wf_rom_part *part = WF_ROM_PARTS; part->name; part++) {
        if (holds(part, model, address)) {
            *place = (wf_place){part->name, last_at_or_before(part, address)};
            return place->landmark->kind != WF_LANDMARK_IO;
        }
    }
    return false;
}
