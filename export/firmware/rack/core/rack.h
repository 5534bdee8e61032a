/* The MIDI path: sequencer, shuffler, controllers, voice. */
#ifndef GF_RACK_H
#define GF_RACK_H

#include "sequencer.h"
#include "shuffler.h"
#include "voice.h"

typedef struct {
    gf_context context;
    gf_parser parser;
    uint8_t footswitches[128]; /* each controller's last value while it is down, or else 0 */
    gf_sequencer sequencer;
    gf_shuffler shuffler;
    gf_voice voice;
} gf_rack;

void gf_rack_reset(gf_rack *rack);

/* Plays a message, or a byte from a cable, before the next frame. */
void gf_rack_midi(gf_rack *rack, gf_message message);
void gf_rack_midi_byte(gf_rack *rack, uint8_t byte);

/* Gives the voice this frame's messages. Run the voice, then end the frame. */
void gf_rack_begin_frame(gf_rack *rack);
void gf_rack_end_frame(gf_rack *rack);

#endif
