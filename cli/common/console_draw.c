#include "common/console_draw.h"

#include <stdlib.h>
#include <string.h>

#include "base/printable.h"

enum { NOTES_COLUMN = WF_SCREEN_COLUMNS + 4, NOTES_WIDTH = 32, FOREGROUND = 38, BACKGROUND = 48 };

/* By which halves are lit: none, the upper, the lower, both. */
static const char *const HALF_BLOCKS[] = {" ", "\u2580", "\u2584", "\u2588"};

static void put_note(unsigned row, unsigned column, const char *text, wf_buffer *out)
{
    wf_buffer_printf(out, "\033[%u;%uH", row, column);
    wf_append_printable(out, wf_bytes_of_string(text));
}

void cli_canvas_begin(cli_canvas *canvas, const char *const *notes, wf_buffer *out)
{
    const char *no_colour = getenv("NO_COLOR");
    const char *depth = getenv("COLORTERM");
    *canvas = (cli_canvas){
        .size = cli_terminal_get_size(),
        .colour = !(no_colour && *no_colour),
        .true_colour = depth && (strcmp(depth, "truecolor") == 0 || strcmp(depth, "24bit") == 0)};
    wf_buffer_string(out, "\033[0m\033[2J");
    if (canvas->size.columns >= NOTES_COLUMN + NOTES_WIDTH) {
        for (unsigned i = 0; notes[i] && i < canvas->size.rows; i++) {
            put_note(i + 1, NOTES_COLUMN, notes[i], out);
        }
    } else if (canvas->size.rows > WF_SCREEN_ROWS) {
        put_note(WF_SCREEN_ROWS + 1, 1, notes[0], out);
    }
}

/* The nearest of the six steps in a 256-colour terminal's cube: 0, then 95 to 255 by 40. */
static int cube_step(int level)
{
    return level < 48 ? 0 : level < 115 ? 1 : (level - 35) / 40;
}

static void put_colour(const cli_canvas *canvas, int layer, unsigned index, wf_buffer *out)
{
    wf_colour colour = wf_lores_colour(index);
    if (canvas->true_colour) {
        wf_buffer_printf(out, "\033[%d;2;%d;%d;%dm", layer, colour.red, colour.green, colour.blue);
    } else {
        wf_buffer_printf(out, "\033[%d;5;%dm", layer,
                         16 + 36 * cube_step(colour.red) + 6 * cube_step(colour.green) +
                             cube_step(colour.blue));
    }
}

static bool same_style(const wf_screen_cell *a, const wf_screen_cell *b)
{
    return a->kind == b->kind && memcmp(a->colours, b->colours, sizeof a->colours) == 0;
}

static void put_cell(const cli_canvas *canvas, const wf_screen_cell *cell, bool new_style,
                     wf_buffer *out)
{
    bool graphics = cell->kind == WF_CELL_LORES || cell->kind == WF_CELL_HIRES;
    if (new_style) {
        wf_buffer_string(out, cell->kind == WF_CELL_INVERSE ? "\033[0;7m" : "\033[0m");
    }
    if (!graphics) {
        wf_buffer_byte(out, (uint8_t)cell->character);
    } else if (!canvas->colour) {
        wf_buffer_string(out, HALF_BLOCKS[(cell->colours[0] != 0) + 2 * (cell->colours[1] != 0)]);
    } else {
        if (new_style) {
            put_colour(canvas, FOREGROUND, cell->colours[0], out);
            put_colour(canvas, BACKGROUND, cell->colours[1], out);
        }
        wf_buffer_string(out, HALF_BLOCKS[cell->colours[0] != cell->colours[1]]);
    }
}

void cli_canvas_update(cli_canvas *canvas, const wf_screen *screen, bool flash_on, wf_buffer *out)
{
    for (unsigned row = 0; row < WF_SCREEN_ROWS && row < canvas->size.rows; row++) {
        wf_screen_cell *cells = canvas->shown.cells[row];
        bool changed = false;
        for (unsigned column = 0; column < WF_SCREEN_COLUMNS; column++) {
            wf_screen_cell cell = screen->cells[row][column];
            if (cell.kind == WF_CELL_FLASHING) {
                cell.kind = flash_on ? WF_CELL_INVERSE : WF_CELL_NORMAL;
            }
            changed |=
                cell.character != cells[column].character || !same_style(&cell, &cells[column]);
            cells[column] = cell;
        }
        if (!changed) {
            continue;
        }
        wf_buffer_printf(out, "\033[%u;1H", row + 1);
        for (unsigned i = 0; i < WF_SCREEN_COLUMNS && i < canvas->size.columns; i++) {
            put_cell(canvas, &cells[i], i == 0 || !same_style(&cells[i], &cells[i - 1]), out);
        }
        wf_buffer_string(out, "\033[0m");
    }
}
