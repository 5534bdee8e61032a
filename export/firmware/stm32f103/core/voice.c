#include "voice.h"

#define STEP_BITS 16
#define FLOOR (GF_SILENT << STEP_BITS)
#define PERIOD_BITS 8
#define LONGEST_PERIOD 1023
#define DRUM_CHANNEL 9
#define MOST_PRESSES 7

enum { BOTH, TONES, DRUMS };

/* What a tone channel is to play. A period of 0 is nothing. */
typedef struct {
    int32_t period, attenuation;
} sound;

void gf_voice_reset(gf_voice *voice, const gf_context *context) {
    (void)context;
    *voice = (gf_voice){0};
}

void gf_voice_forget_chip(gf_voice *voice) {
    voice->powered = false;
    for (int channel = 0; channel < GF_NOISE; channel++) voice->periods[channel] = 0;
}

/* A key takes the channel that it has already, or else the least needed. */
static void press(gf_voice *voice, uint8_t midi_channel, uint8_t note, int32_t softness) {
    int chosen = 0, least = INT16_MAX;
    for (int channel = 0; channel < GF_NOISE; channel++) {
        gf_tone *tone = &voice->tones[channel];
        bool in_use = tone->hold != GF_FREE, busy = !gf_queue_is_idle(&voice->queues[channel]);
        bool same = in_use && tone->midi_channel == midi_channel && tone->note == note;
        int need = !same << 11 | busy << 10 | (int)tone->hold << 8 | (in_use ? 255 - tone->age : 0);
        if (need < least) {
            least = need;
            chosen = channel;
        }
        if (tone->age < UINT8_MAX) tone->age++;
    }
    gf_tone *tone = &voice->tones[chosen];
    bool again = tone->hold == GF_KEY && tone->midi_channel == midi_channel && tone->note == note;
    uint8_t extra = (uint8_t)(again ? gf_min(tone->extra_presses + 1, MOST_PRESSES - 1) : 0);
    *tone = (gf_tone){GF_KEY, midi_channel, note, (uint8_t)softness, 0, true, true, FLOOR, extra};
}

void gf_voice_strike(gf_voice *voice, const gf_context *context, uint8_t note, int32_t softness) {
    const int32_t *registers = context->registers;
    gf_queue *queue = &voice->queues[note == GF_LASER ? 0 : GF_NOISE];
    gf_queue_clear(queue);
    if (note == GF_LASER) {
        gf_queue_laser(queue);
    } else if (note == GF_MACHINE_GUN) {
        gf_queue_machine_gun(queue);
    } else {
        gf_drum drum = gf_drums[note];
        int32_t darker = gf_max((103 - registers[GF_CHIP_CUTOFF]) / 24, 0);
        int32_t loudest = drum.attenuation + softness + registers[GF_CHIP_FILTER_GAIN];
        int32_t ring = drum.ticks_per_step * (45 - 2 * registers[GF_CHIP_RESONANCE]);
        gf_queue_noise(queue, gf_min(drum.rate + darker, 2), drum.white);
        for (int attenuation = loudest; attenuation < GF_SILENT; attenuation++) {
            gf_queue_noise_attenuation(queue, attenuation, gf_max(ring / 15, 1));
        }
        gf_queue_noise_attenuation(queue, GF_SILENT, 0);
    }
}

static void silence(gf_voice *voice, uint8_t midi_channel) {
    for (gf_tone *tone = voice->tones; tone < voice->tones + GF_NOISE; tone++) {
        if (tone->midi_channel == midi_channel) *tone = (gf_tone){0};
    }
    if (voice->struck_on != 0 && voice->struck_on != midi_channel + 1) return;
    for (int channel = 0; channel <= GF_NOISE; channel++) gf_queue_clear(&voice->queues[channel]);
    gf_queue_noise_attenuation(&voice->queues[GF_NOISE], GF_SILENT, 0);
}

void gf_voice_message(gf_voice *voice, const gf_context *context, gf_message message) {
    uint8_t midi_channel = gf_channel(message);
    int controller = gf_controller(message), pedal = gf_pedal(message, GF_SUSTAIN);
    if (pedal >= 0) voice->pedals[midi_channel] = pedal;
    if (gf_pressed(message)) {
        int32_t mode = context->registers[GF_CHIP_MODE];
        int32_t depth = context->registers[GF_CHIP_VELOCITY];
        int32_t softness = (depth * (127 - message.second) + 63) / 126;
        if (mode == DRUMS || (mode == BOTH && midi_channel == DRUM_CHANNEL)) {
            voice->struck_on = midi_channel + 1;
            gf_voice_strike(voice, context, message.first, softness);
        } else {
            press(voice, midi_channel, message.first, softness);
        }
    } else if (gf_kind(message) == GF_BEND) {
        voice->bends[midi_channel] = (int16_t)gf_bend(message);
    } else if (controller == GF_MOD_WHEEL) {
        voice->mod_wheels[midi_channel] = message.second;
    } else if (controller == GF_RESET_CONTROLLERS) {
        voice->bends[midi_channel] = voice->mod_wheels[midi_channel] = 0;
    } else if (controller == GF_ALL_SOUND_OFF) {
        silence(voice, midi_channel);
    }
    for (gf_tone *tone = voice->tones; tone < voice->tones + GF_NOISE; tone++) {
        if (tone->midi_channel != midi_channel) continue;
        bool key_up = gf_released(message) && tone->note == message.first;
        if (key_up && tone->extra_presses > 0) {
            tone->extra_presses--;
        } else if (tone->hold == GF_KEY && (key_up || gf_ends_notes(message))) {
            tone->hold = GF_PEDAL;
        }
        if (tone->hold == GF_PEDAL && !voice->pedals[midi_channel]) tone->hold = GF_RELEASED;
    }
}

/* Moves the envelope, and gives its attenuation to the nearest step. */
static int32_t tick_envelope(gf_tone *tone, const int32_t *registers) {
    if (tone->hold == GF_RELEASED && !tone->fresh) {
        tone->attenuation = gf_min(tone->attenuation + registers[GF_CHIP_RELEASE], FLOOR);
        if (tone->attenuation == FLOOR) tone->hold = GF_FREE;
    } else if (tone->attacking) {
        tone->attenuation = gf_max(tone->attenuation - registers[GF_CHIP_ATTACK], 0);
        tone->attacking = tone->attenuation > 0;
    } else {
        tone->attenuation =
            gf_min(tone->attenuation + registers[GF_CHIP_DECAY], registers[GF_CHIP_SUSTAIN]);
    }
    tone->fresh = false;
    return (tone->attenuation + (1 << (STEP_BITS - 1))) >> STEP_BITS;
}

/* The pitch wheel plus a triangle, in the wheel's units. */
static int32_t pitch_of(const gf_voice *voice, const int32_t *registers, uint8_t midi_channel) {
    int32_t ramp = voice->vibrato_phase - 32768, triangle = gf_max(ramp, -ramp) - 16384;
    int32_t depth = registers[GF_CHIP_VIBRATO] + 16 * voice->mod_wheels[midi_channel];
    return voice->bends[midi_channel] + (triangle * depth >> 14);
}

/* attenuation = envelope + velocity + filter_gain + (semitones above the cutoff) / 4
 * A free channel plays the latest note's harmonic that is nearest to the cutoff. */
static void tick_tones(gf_voice *voice, const int32_t *registers, sound sounds[3]) {
    voice->vibrato_phase = (uint16_t)(voice->vibrato_phase + registers[GF_CHIP_VIBRATO_RATE]);
    int32_t cutoff = registers[GF_CHIP_CUTOFF];
    int latest = -1, free = -1;
    for (int channel = 0; channel < GF_NOISE; channel++) {
        gf_tone *tone = &voice->tones[channel];
        sounds[channel] = (sound){0, GF_SILENT};
        if (tone->hold == GF_FREE) {
            free = channel;
            continue;
        }
        int32_t ratio = gf_bend_ratio(-pitch_of(voice, registers, tone->midi_channel));
        int32_t exact = gf_times(gf_period_table[tone->note], ratio, GF_COEFF_BITS);
        int32_t period = (exact + (1 << (PERIOD_BITS - 1))) >> PERIOD_BITS;
        int32_t level = tick_envelope(tone, registers) + tone->softness;
        int32_t fade = gf_max(tone->note - cutoff, 0) / 4;
        sounds[channel].period = gf_min(period, LONGEST_PERIOD);
        sounds[channel].attenuation = level + registers[GF_CHIP_FILTER_GAIN] + fade;
        if (latest < 0 || tone->age < voice->tones[latest].age) latest = channel;
    }
    if (latest < 0 || free < 0 || voice->tones[latest].note >= cutoff) return;
    int32_t note = gf_period_table[voice->tones[latest].note];
    int32_t peak = gf_period_table[gf_min(cutoff, 127)];
    int32_t harmonic = gf_max((note + peak / 2) / peak, 2);
    sounds[free].period = (sounds[latest].period + harmonic / 2) / harmonic;
    sounds[free].attenuation = sounds[latest].attenuation + registers[GF_CHIP_RESONANCE];
}

static void write(gf_voice *voice, int byte, gf_ring *out) {
    if (byte & 0x80) voice->latched = byte >> 4 & 7;
    uint16_t *period = &voice->periods[voice->latched >> 1];
    if (voice->latched & 1) {
        voice->attenuations[voice->latched >> 1] = byte & 0x0F;
    } else if (byte & 0x80) {
        *period = (uint16_t)((*period & 0x3F0) | (byte & 0x0F));
    } else {
        *period = (uint16_t)((byte & 0x3F) << 4 | (*period & 0x0F));
    }
    gf_ring_put(out, (uint8_t)byte);
}

/* A sweep sends data bytes alone. If another channel has taken the chip's latch
 * meanwhile, this takes it back first. */
static void serve(gf_voice *voice, gf_queue *queue, int channel, gf_ring *out) {
    for (gf_command command; gf_queue_pop(queue, &command);) {
        if (command.byte < 0x80 && voice->latched != channel << 1) {
            write(voice, 0x80 | channel << 5 | (voice->periods[channel] & 0x0F), out);
        }
        write(voice, command.byte, out);
    }
}

static void queue_changes(gf_voice *voice, int channel, sound wanted) {
    gf_queue *queue = &voice->queues[channel];
    int32_t attenuation = gf_min(wanted.attenuation, GF_SILENT);
    if (attenuation < GF_SILENT && wanted.period != voice->periods[channel]) {
        gf_queue_sweep(queue, channel, wanted.period, 0, 0, 0);
    }
    if (attenuation != voice->attenuations[channel]) {
        gf_queue_tone_attenuation(queue, channel, attenuation);
    }
}

void gf_voice_tick(gf_voice *voice, const gf_context *context, gf_ring *out) {
    sound sounds[3];
    if (!voice->powered) {
        gf_queue queue = {0};
        gf_queue_power_up(&queue);
        serve(voice, &queue, 0, out);
        voice->powered = true;
    }
    tick_tones(voice, context->registers, sounds);
    for (int channel = 0; channel <= GF_NOISE; channel++) {
        gf_queue *queue = &voice->queues[channel];
        gf_queue_tick(queue);
        if (channel != GF_NOISE && gf_queue_is_idle(queue)) {
            queue_changes(voice, channel, sounds[channel]);
        }
        serve(voice, queue, channel, out);
    }
}
