#include "machine/roms.h"

#include <assert.h>
#include <string.h>

void wf_roms_place(wf_roms *roms, uint16_t address, wf_bytes bytes)
{
    assert(address >= WF_ROM_BASE);
    size_t offset = (size_t)address - WF_ROM_BASE;
    assert(bytes.size <= WF_ROM_BYTES - offset);
    if (bytes.size == 0) {
        return;
    }
    memcpy(roms->bytes + offset, bytes.data, bytes.size);
    size_t last_page = (offset + bytes.size - 1) / WF_PAGE_BYTES;
    for (size_t page = offset / WF_PAGE_BYTES; page <= last_page; page++) {
        roms->present[page] = true;
    }
}

bool wf_roms_present(const wf_roms *roms, uint16_t address)
{
    return address >= WF_ROM_BASE && roms->present[(address - WF_ROM_BASE) / WF_PAGE_BYTES];
}
