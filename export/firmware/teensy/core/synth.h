/* The whole instrument: out = volume output_gain level voice */
#ifndef GF_SYNTH_H
#define GF_SYNTH_H

#include "rack.h"

/* A gain that moves once per control period, and is interpolated within it. */
typedef struct {
    int32_t from, to;
} gf_smoother;

typedef struct {
    gf_rack rack; /* play it with gf_rack_midi or gf_rack_midi_byte */
    gf_smoother level, output_gain, volume;
} gf_synth;

void gf_synth_reset(gf_synth *synth);
/* The next sample, with 24 fraction bits. It may pass full scale, as in the plugin. */
int32_t gf_synth_frame(gf_synth *synth);

/* A sample's top `bits` bits, floored and saturated, for a converter. */
static inline int32_t gf_to_word(int32_t sample, int bits) {
    int32_t full_scale = 1 << (bits - 1);
    return gf_clamp(sample >> (GF_GAIN_BITS + 1 - bits), -full_scale, full_scale - 1);
}

#endif
