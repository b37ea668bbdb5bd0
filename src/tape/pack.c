#include "tape/pack.h"

#include <stdlib.h>
#include <string.h>

#include <zlib.h>

#include "tape/dsp.h"
#include "tape/trellis.h"

enum { BLOCK = 32, GUARD = 4, SURE_NATS = 32 };

static void simplify_block(wf_slot *slots, const uint8_t *margins, size_t first, size_t end,
                           size_t count, int64_t *owed)
{
    bool sure = true;
    for (size_t k = wf_back(first, GUARD); k < wf_fewer(end + GUARD, count); k++) {
        sure &= margins[k] >= SURE_NATS && slots[k].strength >= SURE_NATS;
    }
    for (size_t k = first; k < end; k++) {
        *owed += slots[k].ticks;
    }
    int64_t width = (int64_t)(end - first);
    uint16_t ticks = (uint16_t)wf_fewer((size_t)(*owed / width), UINT16_MAX);
    *owed -= ticks * width;
    for (size_t k = first; k < end; k++) {
        slots[k] = sure ? wf_sure_slot(slots[k].one) : slots[k];
        slots[k].ticks = ticks;
    }
}

wf_evidence *wf_evidence_pack(wf_evidence *evidence)
{
    size_t count = wf_evidence_slots(evidence);
    wf_rivals rivals;
    if (!wf_trellis_rivals(evidence->slots, count, &rivals)) {
        return NULL;
    }
    int64_t owed = 0;
    for (size_t first = 0; first < count; first += BLOCK) {
        simplify_block(evidence->slots, rivals.margins, first, wf_fewer(first + BLOCK, count),
                       count, &owed);
    }
    wf_rivals_free(&rivals);
    uLongf size = compressBound(count * sizeof(wf_slot));
    wf_evidence *roomy = malloc(sizeof *roomy + size);
    wf_evidence *packed = NULL;
    if (roomy && compress2((Bytef *)roomy->slots, &size, (const Bytef *)evidence->slots,
                           count * sizeof(wf_slot), 3) == Z_OK) {
        packed = malloc(sizeof *packed + size);
    }
    if (packed) {
        *packed = *evidence;
        packed->packed_bytes = size;
        memcpy(packed->slots, roomy->slots, size);
    }
    free(roomy);
    return packed;
}

wf_evidence *wf_evidence_unpack(const wf_evidence *evidence)
{
    wf_evidence *whole = wf_evidence_new(evidence->end);
    if (!whole) {
        return NULL;
    }
    *whole = *evidence;
    whole->packed_bytes = 0;
    uLongf size = wf_evidence_slots(evidence) * sizeof(wf_slot);
    if (!evidence->packed_bytes) {
        memcpy(whole->slots, evidence->slots, size);
    } else if (uncompress((Bytef *)whole->slots, &size, (const Bytef *)evidence->slots,
                          evidence->packed_bytes) != Z_OK) {
        free(whole);
        return NULL;
    }
    return whole;
}
