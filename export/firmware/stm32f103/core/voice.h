/* The `chip` voice's driver: MIDI in, the SN76489's bytes out.
 *
 * Each of the chip's channels has a queue of its own, so that a long effect holds
 * up no note. On every tick the notes queue what has changed, and then all that
 * is due is written. */
#ifndef GF_VOICE_H
#define GF_VOICE_H

#include "context.h"
#include "queue.h"
#include "ring.h"

enum { GF_LASER = 24, GF_MACHINE_GUN = 25 };

/* In the order in which new notes take channels. */
typedef enum { GF_FREE, GF_RELEASED, GF_PEDAL, GF_KEY } gf_hold;

typedef struct {
    gf_hold hold;
    uint8_t midi_channel, note, softness, age;
    bool attacking;
    bool fresh;          /* it has not sounded yet */
    int32_t attenuation; /* in steps, with 16 fraction bits */
    uint8_t extra_presses; /* the releases that its key still needs, after the next */
} gf_tone;

typedef struct {
    gf_queue queues[4];
    /* What has been written. */
    uint16_t periods[4];
    uint8_t attenuations[4], latched;
    bool powered;
    gf_tone tones[3];
    uint8_t struck_on; /* the MIDI channel of the latest drum, from 1, or 0 before the first */
    bool pedals[GF_CHANNELS];
    int16_t bends[GF_CHANNELS];
    uint8_t mod_wheels[GF_CHANNELS];
    uint16_t vibrato_phase;
} gf_voice;

typedef struct {
    uint8_t white, rate, attenuation, ticks_per_step;
} gf_drum;

extern const int32_t gf_period_table[128]; /* with 8 fraction bits */
extern const gf_drum gf_drums[128];

void gf_voice_reset(gf_voice *voice, const gf_context *context);
void gf_voice_message(gf_voice *voice, const gf_context *context, gf_message message);
/* Plays a drum or an effect, `softness` steps below its full level. */
void gf_voice_strike(gf_voice *voice, const gf_context *context, uint8_t note, int32_t softness);
/* Runs one tick, and puts the bytes that fall on it in `out`. */
void gf_voice_tick(gf_voice *voice, const gf_context *context, gf_ring *out);
/* Bytes were lost: the next tick silences the chip and writes the notes anew. */
void gf_voice_forget_chip(gf_voice *voice);

#endif
