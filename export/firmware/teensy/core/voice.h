/* The `teensy` voice: a keyboard, the circuit and a DC blocker. The latest key
 * sounds, and releasing it goes back to the one before. */
#ifndef GF_VOICE_H
#define GF_VOICE_H

#include "circuit.h"
#include "context.h"

#define GF_VOICE_KEYS 16

typedef struct {
    uint8_t channel, note;
} gf_key;

typedef struct {
    gf_key keys[GF_VOICE_KEYS]; /* oldest first; one that was struck twice is there twice */
    int key_count;
    gf_key key; /* the one that sounds, or sounded last */
    bool gate, pedals[GF_CHANNELS];
    int32_t bends[GF_CHANNELS];
    int32_t glide;        /* the increment before the bend, on its way to the note's */
    gf_settings settings; /* the smoothed controls live here */
    gf_circuit circuit;
    int32_t dc_offset;
} gf_voice;

extern const int32_t gf_saw_table[GF_TABLE_SIZE];
extern const int32_t gf_note_table[128];

void gf_voice_reset(gf_voice *voice, const gf_context *context);
void gf_voice_message(gf_voice *voice, const gf_context *context, gf_message message);
/* One sample, with 24 fraction bits. */
int32_t gf_voice_render(gf_voice *voice, const gf_context *context);

#endif
