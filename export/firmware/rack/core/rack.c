#include "rack.h"

void gf_rack_reset(gf_rack *rack) {
    *rack = (gf_rack){0};
    for (int index = 0; index < GF_REGISTERS; index++) {
        rack->context.registers[index] = gf_patch[index];
    }
    gf_voice_reset(&rack->voice, &rack->context);
}

static bool listens_to(const gf_context *context, gf_message message) {
    int32_t channel = context->registers[GF_RACK_CHANNEL];
    return channel == 0 || channel == gf_channel(message) + 1;
}

/* A controller that the user has bound does nothing else. */
static bool is_bound(gf_message message) {
    return gf_kind(message) == GF_CONTROL && gf_bound[message.first / 8] >> message.first % 8 & 1;
}

/* A pedal that is down has to come back under 48. Some switches send only one value. */
static bool is_pressed(uint8_t *last, uint8_t position) {
    bool pressed = position >= 64 && (*last == 0 || *last == position);
    *last = position >= (*last ? 48 : 64) ? position : 0;
    return pressed;
}

static void control(gf_rack *rack, uint8_t controller, uint8_t position) {
    bool pressed = is_pressed(&rack->footswitches[controller], position);
    for (const gf_binding *binding = gf_bindings; binding->words; binding++) {
        int32_t *word = &rack->context.registers[binding->index];
        if (binding->controller != controller) continue;
        if (!binding->toggles) {
            *word = binding->words[position];
        } else if (pressed) {
            *word = binding->words[*word == binding->words[0]];
        }
    }
}

static void deliver(gf_rack *rack, gf_message message) {
    if (!listens_to(&rack->context, message)) return;
    if (gf_kind(message) == GF_CONTROL) control(rack, message.first, message.second);
    if (!is_bound(message)) gf_voice_message(&rack->voice, &rack->context, message);
}

static void deliver_due(gf_rack *rack) {
    gf_message message;
    while (gf_shuffler_pop(&rack->shuffler, &rack->context, &message)) deliver(rack, message);
}

static void shuffle(gf_rack *rack, gf_message message) {
    gf_shuffler_push(&rack->shuffler, &rack->context, message, rack->sequencer.origin);
    deliver_due(rack);
}

void gf_rack_midi(gf_rack *rack, gf_message message) {
    bool heard = listens_to(&rack->context, message) && !is_bound(message);
    deliver_due(rack);
    if (gf_sequencer_takes(&rack->sequencer, &rack->context, message, heard)) return;
    if (heard && gf_controller(message) == GF_ALL_SOUND_OFF) {
        gf_shuffler_flush(&rack->shuffler, &rack->context);
        deliver_due(rack);
        deliver(rack, message);
    } else {
        shuffle(rack, message);
    }
}

void gf_rack_midi_byte(gf_rack *rack, uint8_t byte) {
    if (gf_parse(&rack->parser, byte)) gf_rack_midi(rack, rack->parser.message);
}

void gf_rack_begin_frame(gf_rack *rack) {
    deliver_due(rack);
    gf_played played = gf_sequencer_play(&rack->sequencer, &rack->context);
    for (int index = 0; index < played.count; index++) shuffle(rack, played.messages[index]);
}

void gf_rack_end_frame(gf_rack *rack) {
    gf_context *context = &rack->context;
    context->position += (uint64_t)context->registers[GF_RACK_BEAT_INCREMENT] << 4;
    context->time++;
}
