#include "sequencer.h"

#define GATE_BITS 7
#define FULL_GATE (1 << GATE_BITS)
#define MOST_PRESSES 3

/* A step's registers, in their order. */
enum { NOTE, REST, ACCENT, GATE, SLIDE, FIELDS };

static const gf_played nothing;

static void add_key(gf_keys *keys, gf_held_key key) {
    keys->held[keys->count++] = key;
    keys->latest = key.note;
    keys->has_latest = true;
}

/* Keeps the keys that something holds, from `first` on, but for `skipped`. */
static void retain(gf_keys *keys, int first, const gf_held_key *skipped) {
    int count = keys->count;
    keys->count = 0;
    for (const gf_held_key *key = keys->held + first; key < keys->held + count; key++) {
        if (key != skipped && (key->presses || key->caught || keys->sustain)) add_key(keys, *key);
    }
}

static gf_held_key *find_key(gf_keys *keys, gf_message message) {
    for (gf_held_key *key = keys->held; key < keys->held + keys->count; key++) {
        if (key->channel == gf_channel(message) && key->note == message.first) return key;
    }
    return 0;
}

/* Returns whether the key was down. */
static bool release_key(gf_keys *keys, gf_message message) {
    gf_held_key *key = find_key(keys, message);
    if (!key || !key->presses) return false;
    key->presses--;
    retain(keys, 0, 0);
    return true;
}

static void press_key(gf_keys *keys, gf_message message) {
    gf_held_key *old = find_key(keys, message);
    gf_held_key key = old ? *old : (gf_held_key){gf_channel(message), message.first, 0, false};
    if (key.presses < MOST_PRESSES) key.presses++;
    retain(keys, keys->count == GF_SEQUENCER_KEYS, old);
    add_key(keys, key);
}

/* Returns whether a pedal went down that the voice must not hear, since it would hold every step. */
static bool move_pedals(gf_keys *keys, gf_message message, bool wanted) {
    int sustain = gf_pedal(message, GF_SUSTAIN), sostenuto = gf_pedal(message, GF_SOSTENUTO);
    bool down = wanted && (sustain > 0 || sostenuto > 0);
    if (sustain >= 0) keys->sustain = down;
    if (sostenuto >= 0 && down != keys->sostenuto) {
        keys->sostenuto = down;
        for (gf_held_key *key = keys->held; key < keys->held + keys->count; key++) {
            key->caught = down && key->presses;
        }
    }
    if (sustain >= 0 || sostenuto >= 0) retain(keys, 0, 0);
    return down;
}

/* Whether keys transpose the pattern, in place of playing notes. */
static bool wants_keys(const int32_t *registers) {
    return registers[GF_SEQUENCER_ON] &&
           (registers[GF_SEQUENCER_KEYED] || !registers[GF_SEQUENCER_PLAY_ALONG]);
}

static bool may_run(const gf_sequencer *sequencer, const int32_t *registers) {
    return sequencer->keys.count > 0 || !registers[GF_SEQUENCER_KEYED];
}

bool gf_sequencer_takes(gf_sequencer *sequencer, const gf_context *context, gf_message message,
                        bool heard) {
    if (heard && gf_pressed(message) && wants_keys(context->registers)) {
        sequencer->running &= may_run(sequencer, context->registers);
        press_key(&sequencer->keys, message);
        return true;
    }
    if (heard && gf_ends_notes(message)) {
        sequencer->keys.count = 0;
        sequencer->keys.has_latest = false;
        sequencer->cut = true;
    }
    if (gf_released(message)) return release_key(&sequencer->keys, message);
    return heard && move_pedals(&sequencer->keys, message, wants_keys(context->registers));
}

static gf_message note_off(gf_note note) {
    return (gf_message){(uint8_t)(GF_NOTE_OFF | note.channel), note.key, 0};
}

static gf_played end_note(gf_sequencer *sequencer) {
    if (!sequencer->note.sounds) return nothing;
    sequencer->note.sounds = false;
    return (gf_played){{note_off(sequencer->note)}, 1};
}

static gf_played start_step(gf_sequencer *sequencer, const int32_t *registers) {
    const int32_t *step = &registers[GF_SEQUENCER_STEP1_NOTE + FIELDS * sequencer->step];
    const gf_keys *keys = &sequencer->keys;
    int32_t key = step[NOTE] + (keys->has_latest ? keys->latest - registers[GF_SEQUENCER_ROOT] : 0);
    if (step[REST] || key < 0 || key > 127) return end_note(sequencer);

    uint8_t channel = (uint8_t)gf_max(registers[GF_RACK_CHANNEL] - 1, 0);
    int velocity = step[ACCENT] ? GF_SEQUENCER_ACCENT_VELOCITY : GF_SEQUENCER_VELOCITY;
    gf_message on = {(uint8_t)(GF_NOTE_ON | channel), (uint8_t)key, (uint8_t)registers[velocity]};
    gf_note old = sequencer->note;
    sequencer->note = (gf_note){true, channel, (uint8_t)key, step[GATE], step[SLIDE]};
    if (!old.sounds) return (gf_played){{on}, 1};
    if (!old.slide) return (gf_played){{note_off(old), on}, 2};
    return old.key == key ? nothing : (gf_played){{on, note_off(old)}, 2};
}

/* The published Teensy rounds its step down to whole frames. */
static bool short_step_ends(const gf_sequencer *sequencer, const gf_context *context) {
    int32_t frames = (context->registers[GF_RACK_BEAT_LENGTH] >> 8) / sequencer->rate;
    return GF_SHORT_STEPS && context->time - sequencer->step_time >= (uint32_t)frames;
}

gf_played gf_sequencer_play(gf_sequencer *sequencer, const gf_context *context) {
    const int32_t *registers = context->registers;
    gf_note *note = &sequencer->note;
    if (!wants_keys(registers) && sequencer->keys.count == 0) sequencer->keys.has_latest = false;
    bool was_running = sequencer->running, cut = sequencer->cut;
    sequencer->running = registers[GF_SEQUENCER_ON] && may_run(sequencer, registers);
    sequencer->cut = false;
    if (!sequencer->running) return end_note(sequencer);
    if (cut || !was_running) {
        note->gate = 0;
        note->slide = false;
    }

    int32_t rate = registers[GF_SEQUENCER_RATE];
    int64_t position = gf_ticks(context);
    bool enters = !was_running || rate != sequencer->rate;
    sequencer->rate = rate;
    if (enters) {
        sequencer->origin = position;
    } else if (short_step_ends(sequencer, context)) {
        sequencer->origin = position - (sequencer->count + 1) * (1 << GF_TICK_BITS) / rate;
    }
    /* A triplet's start is floored to a tick, so that it is not heard one frame late. */
    int64_t steps = (position - sequencer->origin) * rate + (rate % 3 == 0 ? rate / 3 * 2 : 0);
    int64_t count = steps >> GF_TICK_BITS;
    int32_t fraction = (int32_t)(steps >> (GF_TICK_BITS - GATE_BITS) & (FULL_GATE - 1));
    if (!enters && count == sequencer->count) {
        return !note->slide && fraction >= note->gate ? end_note(sequencer) : nothing;
    }
    bool wraps = sequencer->step + 1 >= registers[GF_SEQUENCER_LENGTH];
    sequencer->step = enters || wraps ? 0 : sequencer->step + 1;
    sequencer->count = count;
    sequencer->step_time = context->time;
    return start_step(sequencer, registers);
}
