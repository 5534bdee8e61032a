#include "voice.h"

#define NO_BEND (1 << GF_COEFF_BITS)
#define NO_GLIDE (1 << GF_COEFF_BITS)

enum { LEGATO, ALWAYS, FROM_ZERO };

/* With `rate` 0 the controls start at their registers; otherwise they move toward them. */
static void smooth(gf_settings *settings, const int32_t *registers, int32_t rate) {
    const struct {
        int32_t *value;
        int index;
    } controls[] = {
        {&settings->cutoff, GF_TEENSY_CUTOFF},
        {&settings->resonance, GF_TEENSY_RESONANCE},
        {&settings->filter_gain, GF_TEENSY_FILTER_GAIN},
        {&settings->env_amount, GF_TEENSY_ENV_AMOUNT},
        {&settings->filter.sustain, GF_TEENSY_FILTER_SUSTAIN},
        {&settings->amp.sustain, GF_TEENSY_AMP_SUSTAIN},
    };
    for (unsigned each = 0; each < sizeof controls / sizeof *controls; each++) {
        int32_t *value = controls[each].value, target = registers[controls[each].index];
        *value = rate ? gf_rc_step(*value, target, rate) : target;
    }
}

void gf_voice_reset(gf_voice *voice, const gf_context *context) {
    *voice = (gf_voice){0};
    for (int channel = 0; channel < GF_CHANNELS; channel++) voice->bends[channel] = NO_BEND;
    smooth(&voice->settings, context->registers, 0);
}

static bool is_idle(const gf_voice *voice) { return voice->circuit.amp_envelope.stage == GF_IDLE; }

static void remove_key(gf_voice *voice, int index) {
    for (voice->key_count--; index < voice->key_count; index++) {
        voice->keys[index] = voice->keys[index + 1];
    }
}

/* Removes a channel's oldest key with this note, or with any if that is -1. Returns whether
 * there was one. */
static bool release_key(gf_voice *voice, uint8_t channel, int note) {
    for (int index = 0; index < voice->key_count; index++) {
        gf_key key = voice->keys[index];
        if (key.channel != channel || (note >= 0 && key.note != note)) continue;
        remove_key(voice, index);
        return true;
    }
    return false;
}

static void move_to(gf_voice *voice, const int32_t *registers, gf_key key, bool overlaps) {
    voice->key = key;
    if (!overlaps || registers[GF_TEENSY_GLIDE] >= NO_GLIDE) voice->glide = gf_note_table[key.note];
}

static void press(gf_voice *voice, const int32_t *registers, gf_key key, uint8_t velocity) {
    bool overlaps = voice->key_count > 0;
    if (voice->key_count == GF_VOICE_KEYS) remove_key(voice, 0);
    voice->keys[voice->key_count++] = key;
    voice->gate = true;
    move_to(voice, registers, key, overlaps);
    int32_t trigger = registers[GF_TEENSY_TRIGGER];
    if (!overlaps || trigger != LEGATO || is_idle(voice)) {
        int32_t amplitude = GF_ONE - registers[GF_TEENSY_VELOCITY] * (127 - velocity) / 127;
        voice->settings.filter.amplitude = voice->settings.amp.amplitude = amplitude;
        gf_circuit_start(&voice->circuit, trigger == FROM_ZERO);
    }
}

void gf_voice_message(gf_voice *voice, const gf_context *context, gf_message message) {
    uint8_t channel = gf_channel(message);
    int controller = gf_controller(message), pedal = gf_pedal(message, GF_SUSTAIN);
    if (pedal >= 0) voice->pedals[channel] = pedal;
    while (gf_ends_notes(message) && release_key(voice, channel, -1)) continue;
    if (gf_pressed(message)) {
        press(voice, context->registers, (gf_key){channel, message.first}, message.second);
    } else if (gf_released(message)) {
        release_key(voice, channel, message.first);
    } else if (gf_kind(message) == GF_BEND) {
        voice->bends[channel] = gf_bend_ratio(gf_bend(message));
    } else if (controller == GF_RESET_CONTROLLERS) {
        voice->bends[channel] = NO_BEND;
    } else if (controller == GF_ALL_SOUND_OFF && channel == voice->key.channel) {
        voice->key_count = 0;
        voice->gate = false;
        voice->circuit = (gf_circuit){0};
        voice->dc_offset = 0;
    }
    if ((gf_released(message) || gf_ends_notes(message)) && voice->key_count > 0) {
        move_to(voice, context->registers, voice->keys[voice->key_count - 1], true);
    }
    if (voice->gate && !voice->pedals[voice->key.channel] && voice->key_count == 0) {
        voice->gate = false;
        gf_circuit_release(&voice->circuit);
    }
}

/* While the amplitude envelope is idle, the oscillator and the filter stand still. */
static int32_t word16(gf_voice *voice, const int32_t *registers) {
    if (is_idle(voice)) return 0;
    gf_settings *settings = &voice->settings;
    settings->increment = gf_times(voice->glide, voice->bends[voice->key.channel], GF_COEFF_BITS);
    settings->square = registers[GF_TEENSY_WAVE];
    settings->mode = registers[GF_TEENSY_MODE];
    settings->filter.attack = registers[GF_TEENSY_FILTER_ATTACK];
    settings->filter.decay = registers[GF_TEENSY_FILTER_DECAY];
    settings->filter.release = registers[GF_TEENSY_FILTER_RELEASE];
    settings->amp.attack = registers[GF_TEENSY_AMP_ATTACK];
    settings->amp.decay = registers[GF_TEENSY_AMP_DECAY];
    settings->amp.release = registers[GF_TEENSY_AMP_RELEASE];
    gf_table table = {gf_saw_table, GF_TABLE_SIZE};
    int32_t signal = gf_circuit_process(&voice->circuit, table, settings);
    if (is_idle(voice)) voice->circuit.filter_envelope = (gf_envelope){0};
    if (registers[GF_TEENSY_DAC]) return (gf_dac(signal) - 2048) * 16;
    return gf_clamp(signal >> 1, INT16_MIN, INT16_MAX);
}

/* out = in - offset;  offset += (out >> shift) + (1 if out > 0) */
static int32_t block_dc(gf_voice *voice, bool blocking, int32_t input) {
    int32_t output = input - voice->dc_offset, gap = blocking ? output : -voice->dc_offset;
    voice->dc_offset += (gap >> GF_DC_SHIFT) + (gap > 0);
    return output;
}

int32_t gf_voice_render(gf_voice *voice, const gf_context *context) {
    const int32_t *registers = context->registers;
    if (context->time % GF_CONTROL_PERIOD == 0) {
        int32_t target = gf_note_table[voice->key.note];
        smooth(&voice->settings, registers, GF_SMOOTHING);
        voice->glide = gf_rc_step(voice->glide, target, registers[GF_TEENSY_GLIDE]);
    }
    return block_dc(voice, registers[GF_SYNTH_DC_BLOCKER], word16(voice, registers) * 512);
}
