#include "code/image.h"

#include <string.h>

bool wf_image_load(wf_image *image, const wf_program *program, wf_error *error)
{
    for (size_t i = 0; i < program->segment_count; i++) {
        const wf_segment *segment = &program->segments[i];
        size_t size = segment->bytes.size;
        if (!segment->has_address) {
            return wf_fail(error, WF_ERROR_USAGE,
                           "the load address is unknown; give it after the name, as in FILE@800");
        }
        if (segment->address + size > WF_MEMORY_BYTES) {
            return wf_fail(
                error, WF_ERROR_LIMIT,
                "%zu bytes at $%04X run past $FFFF; check the address, or split the file", size,
                segment->address);
        }
        if (size > 0) {
            memcpy(image->bytes + segment->address, segment->bytes.data, size);
            memset(image->present + segment->address, true, size);
        }
    }
    return true;
}

bool wf_image_save(const wf_image *image, wf_program *program, wf_error *error)
{
    wf_range run;
    for (size_t at = 0; wf_image_run(image, at, &run); at = run.last + 1U) {
        wf_bytes bytes = {image->bytes + run.first, run.last + 1U - run.first};
        if (!wf_program_add_segment(program, true, run.first, bytes, error)) {
            return false;
        }
    }
    return true;
}

bool wf_image_run(const wf_image *image, size_t from, wf_range *run)
{
    while (from < WF_MEMORY_BYTES && !image->present[from]) {
        from++;
    }
    if (from >= WF_MEMORY_BYTES) {
        return false;
    }
    size_t last = from;
    while (wf_image_has(image, last + 1)) {
        last++;
    }
    *run = (wf_range){(uint16_t)from, (uint16_t)last};
    return true;
}

bool wf_image_extent(const wf_image *image, wf_range *extent)
{
    if (!wf_image_run(image, 0, extent)) {
        return false;
    }
    for (wf_range run; wf_image_run(image, extent->last + 1U, &run);) {
        extent->last = run.last;
    }
    return true;
}

wf_instruction wf_image_decode(const wf_image *image, wf_isa isa, uint16_t address)
{
    size_t size = 1;
    while (size < 3 && wf_image_has(image, address + size)) {
        size++;
    }
    return wf_decode(isa, (wf_bytes){image->bytes + address, size}, address);
}
