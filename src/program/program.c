#include "program/program.h"

#include <stdlib.h>

bool wf_program_add_segment(wf_program *program, bool has_address, uint16_t address, wf_bytes bytes,
                            wf_error *error)
{
    wf_segment *segments =
        wf_array_grow(program->segments, program->segment_count, sizeof *segments);
    if (!segments) {
        return wf_fail_memory(error);
    }
    program->segments = segments;
    wf_segment *segment = &segments[program->segment_count++];
    segment->has_address = has_address;
    segment->address = address;
    wf_buffer_append(&segment->bytes, bytes.data, bytes.size);
    return wf_buffer_check(&segment->bytes, error);
}

void wf_program_free(wf_program *program)
{
    for (size_t i = 0; i < program->segment_count; i++) {
        wf_buffer_free(&program->segments[i].bytes);
    }
    free(program->segments);
    *program = (wf_program){0};
}
