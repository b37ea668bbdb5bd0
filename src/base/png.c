#include "base/png.h"

#include <assert.h>
#include <png.h>

static_assert(sizeof(wf_colour) == 3, "libpng takes the palette as packed RGB");

bool wf_png_encode(const wf_picture *picture, wf_buffer *png, wf_error *error)
{
    assert(picture->palette_size >= 1 && picture->palette_size <= WF_MAX_PALETTE);
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = picture->width,
                       .height = picture->height,
                       .format = PNG_FORMAT_RGB_COLORMAP,
                       .colormap_entries = picture->palette_size};
    size_t start = png->size;
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
    uint8_t *room = wf_buffer_extend(png, size);
    if (!room) {
        return wf_fail_memory(error);
    }
    if (!png_image_write_to_memory(&image, room, &size, 0, picture->pixels, 0, picture->palette)) {
        wf_buffer_truncate(png, start);
        return wf_fail(error, WF_ERROR_OUTPUT, "cannot make a PNG file: %s", image.message);
    }
    wf_buffer_truncate(png, start + size);
    return true;
}
