/* The step sequencer.
 *
 *     steps = (position - origin) rate
 *
 * The whole part counts steps, and the top seven bits of the fraction time the
 * gate. It starts as all zeros. */
#ifndef GF_SEQUENCER_H
#define GF_SEQUENCER_H

#include "context.h"

#define GF_SEQUENCER_KEYS 15

typedef struct {
    uint8_t channel, note;
    uint8_t presses; /* the releases that it still needs */
    bool caught;     /* the sostenuto pedal holds it */
} gf_held_key;

/* The keys that a finger or a pedal holds, oldest first. */
typedef struct {
    gf_held_key held[GF_SEQUENCER_KEYS];
    int count;
    bool sustain, sostenuto;
    bool has_latest;
    uint8_t latest; /* the newest held key, or else the last one to go */
} gf_keys;

/* The note that a step has started. */
typedef struct {
    bool sounds;
    uint8_t channel, key;
    int32_t gate;
    bool slide;
} gf_note;

typedef struct {
    gf_keys keys;
    bool running;
    bool cut; /* the note must end at this frame */
    int64_t origin, count;
    int32_t rate, step;
    uint32_t step_time;
    gf_note note;
} gf_sequencer;

typedef struct {
    gf_message messages[2];
    int count;
} gf_played;

/* Returns whether it keeps a played message for itself. */
bool gf_sequencer_takes(gf_sequencer *sequencer, const gf_context *context, gf_message message,
                        bool heard);
/* The messages of this frame, in order. */
gf_played gf_sequencer_play(gf_sequencer *sequencer, const gf_context *context);

#endif
