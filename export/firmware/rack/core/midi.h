/* MIDI channel messages, and how they are read from a cable. */
#ifndef GF_MIDI_H
#define GF_MIDI_H

#include <stdbool.h>
#include <stdint.h>

enum { GF_NOTE_OFF = 0x80, GF_NOTE_ON = 0x90, GF_CONTROL = 0xB0, GF_BEND = 0xE0 };
enum {
    GF_MOD_WHEEL = 1,
    GF_SUSTAIN = 64,
    GF_SOSTENUTO = 66,
    GF_ALL_SOUND_OFF = 120,
    GF_RESET_CONTROLLERS = 121,
    GF_ALL_NOTES_OFF = 123
};

#define GF_CHANNELS 16

typedef struct {
    uint8_t status, first, second;
} gf_message;

static inline int gf_kind(gf_message message) { return message.status & 0xF0; }
static inline uint8_t gf_channel(gf_message message) { return message.status & 0x0F; }

static inline bool gf_pressed(gf_message message) {
    return gf_kind(message) == GF_NOTE_ON && message.second > 0;
}

static inline bool gf_released(gf_message message) {
    return gf_kind(message) == GF_NOTE_OFF || (gf_kind(message) == GF_NOTE_ON && !message.second);
}

/* The controller that it moves, or -1. */
static inline int gf_controller(gf_message message) {
    return gf_kind(message) == GF_CONTROL ? message.first : -1;
}

/* Whether it ends all of a channel's notes. The mode messages do too. */
static inline bool gf_ends_notes(gf_message message) {
    return gf_controller(message) == GF_ALL_SOUND_OFF || gf_controller(message) >= GF_ALL_NOTES_OFF;
}

/* 1 if it holds a pedal down, 0 if it lifts it or resets the controllers, and otherwise -1. */
static inline int gf_pedal(gf_message message, int pedal) {
    if (gf_controller(message) == GF_RESET_CONTROLLERS) return 0;
    return gf_controller(message) == pedal ? message.second >= 64 : -1;
}

/* The pitch wheel's distance from its centre. */
static inline int32_t gf_bend(gf_message message) {
    return (message.second << 7 | message.first) - 8192;
}

/* Starts as all zeros. */
typedef struct {
    gf_message message;
    bool has_first;
} gf_parser;

/* Returns whether `byte` completes `parser->message`. It follows running status,
 * and skips system messages, even real-time bytes within a message. */
static inline bool gf_parse(gf_parser *parser, uint8_t byte) {
    gf_message *message = &parser->message;
    if (byte >= 0xF8) return false;
    if (byte >= 0x80) {
        message->status = byte < 0xF0 ? byte : 0;
        parser->has_first = false;
        return false;
    }
    if (message->status == 0) return false;
    if (parser->has_first) {
        message->second = byte;
        parser->has_first = false;
        return true;
    }
    message->first = byte;
    message->second = 0;
    parser->has_first = gf_kind(*message) != 0xC0 && gf_kind(*message) != 0xD0;
    return !parser->has_first;
}

#endif
