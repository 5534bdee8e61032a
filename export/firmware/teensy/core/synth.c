#include "synth.h"

/* +24 dBFS */
#define LIMIT (16 << GF_GAIN_BITS)

void gf_synth_reset(gf_synth *synth) {
    gf_rack_reset(&synth->rack);
    synth->level.to = gf_patch[GF_SYNTH_LEVEL];
    synth->output_gain.to = gf_patch[GF_RACK_OUTPUT_GAIN];
    synth->volume.to = gf_patch[GF_RACK_VOLUME];
}

static int32_t amplify(gf_smoother *gain, int32_t target, int32_t offset, int32_t sample) {
    if (offset == 0) {
        gain->from = gain->to;
        gain->to = gf_rc_step(gain->to, target, GF_SMOOTHING);
    }
    int32_t now = gain->from + ((gain->to - gain->from) >> 5) * offset;
    int64_t product = (int64_t)sample * now >> GF_GAIN_BITS;
    return product > LIMIT ? LIMIT : product < -LIMIT ? -LIMIT : (int32_t)product;
}

int32_t gf_synth_frame(gf_synth *synth) {
    const gf_context *context = &synth->rack.context;
    int32_t offset = (int32_t)(context->time % GF_CONTROL_PERIOD);
    gf_rack_begin_frame(&synth->rack);
    int32_t sample = gf_voice_render(&synth->rack.voice, context);
    sample = amplify(&synth->level, context->registers[GF_SYNTH_LEVEL], offset, sample);
    sample = amplify(&synth->output_gain, context->registers[GF_RACK_OUTPUT_GAIN], offset, sample);
    sample = amplify(&synth->volume, context->registers[GF_RACK_VOLUME], offset, sample);
    gf_rack_end_frame(&synth->rack);
    return sample;
}
