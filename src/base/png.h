/* Pictures with a palette, as PNG files in memory. The same picture always gives the same bytes. */
#ifndef WF_BASE_PNG_H
#define WF_BASE_PNG_H

#include "base/buffer.h"

enum { WF_MAX_PALETTE = 256 };

typedef struct wf_colour {
    uint8_t red, green, blue;
} wf_colour;

typedef struct wf_picture {
    unsigned width;
    unsigned height;
    const uint8_t *pixels; /* indexes into the palette, row by row from the top */
    const wf_colour *palette;
    unsigned palette_size;
} wf_picture;

/* Appends the file to `png`. */
bool wf_png_encode(const wf_picture *picture, wf_buffer *png, wf_error *error);

#endif
