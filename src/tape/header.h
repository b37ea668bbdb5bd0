/* Following a header tone to its end, and finding how best to read what comes after it. */
#ifndef WF_TAPE_HEADER_H
#define WF_TAPE_HEADER_H

#include "tape/decoder.h"
#include "tape/tracker.h"

enum { WF_PITCH_BLOCKS = 256, WF_MAX_APPROACHES = 3 };
#define WF_PITCH_BLOCK_SECONDS 0.025

typedef struct wf_header {
    float heard_half; /* samples to a half-cycle, by the scanner */
    double start;     /* where the tone was first locked onto */
    double resume;    /* a place shortly before the break, from which a search can start */
    double broken;    /* where the tone stopped being plain */
    float half;       /* samples to a half-cycle, at `resume` */
    size_t halves;    /* how many have been followed in all */
    float block_halves[WF_PITCH_BLOCKS]; /* the mean half-cycle of each recent block, as a ring */
    size_t block_count;
} wf_header;

/* Follows the tone from `from` to its next break: a sync, a dropout or its end. Before the first
 * call, set header->heard_half and zero the rest. False if no tone is found before `until`. */
bool wf_header_follow(wf_wave *wave, double from, double until, wf_header *header);

/* One way to read a record. */
typedef struct wf_approach {
    wf_band band;
    wf_shape shape;
    wf_loop loop;
    float fit;
} wf_approach;

typedef struct wf_probe {
    const wf_stretch *stretch;
    const wf_decoder_options *options;
    size_t channel;
    wf_wave *wave; /* working space */
    wf_path *path;
    wf_approach approaches[WF_MAX_APPROACHES]; /* the result, best first */
    size_t approach_count;                     /* 0 if no data follows */
    bool varied; /* the best approach found plenty of both 0s and 1s */
} wf_probe;

/* Tries the approaches on the first moments after the header's break. False if memory runs out. */
bool wf_header_probe(wf_probe *probe, const wf_header *header);

/* A search that starts in the header, on an open wave. */
wf_search wf_header_search(wf_wave *wave, const wf_header *header, wf_shape shape,
                           wf_polarity polarity);

#endif
