// The peers that are written in C or C++. Given a file of raw floats at 48 kHz, it
// answers each name on its input with that peer's nanoseconds per frame over
// one pass of the file, in blocks of 128.
#include <aubio/aubio.h>
#include <rubberband/RubberBandStretcher.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <functional>
#include <iostream>
#include <map>
#include <memory>
#include <vector>

#include <faust/dsp/dsp.h>
#include <faust/gui/MapUI.h>
#include <faust/gui/meta.h>

#include "effects.h"
#include "ladspa_peer.h"
#include "lv2_peer.h"
#include "synth.h"

template <class Dsp> Peer faust() {
    auto dsp = std::make_shared<Dsp>();
    dsp->init(rate);
    MapUI controls;
    dsp->buildUserInterface(&controls);
    if (dsp->getNumInputs() == 0) controls.setParamValue("gate", 1);
    return [dsp, out = std::vector<float>(2 * block)](float *in) mutable {
        float *inputs[] = {in, in}, *outputs[] = {&out[0], &out[block]};
        dsp->compute(block, inputs, outputs);
        return out[0];
    };
}

Peer rubber_band() {
    using Stretcher = RubberBand::RubberBandStretcher;
    auto options = Stretcher::OptionProcessRealTime | Stretcher::OptionEngineFiner;
    auto stretcher = std::make_shared<Stretcher>(rate, 1, options, 1.0, 0.5);
    return [stretcher, out = std::vector<float>(block)](float *in) mutable {
        stretcher->process(&in, block, false);
        float *outputs[] = {out.data()};
        while (stretcher->available() >= block) stretcher->retrieve(outputs, block);
        return out[0];
    };
}

// With the window and hop that it needs in order to reach a low B.
Peer yin() {
    constexpr int window = 4096, hop = 512;
    auto pitch = new_aubio_pitch("yin", window, hop, rate);
    return [pitch, samples = new_fvec(hop), hz = new_fvec(1), filled = 0](float *in) mutable {
        std::copy_n(in, block, samples->data + filled);
        filled = (filled + block) % hop;
        if (filled == 0) aubio_pitch_do(pitch, samples, hz);
        return hz->data[0];
    };
}

// Sixteen notes, each of two saws and a low-pass filter. Its other settings are its defaults.
Peer zyn() {
    std::string saws;
    for (std::string voice : {"0", "1"}) {
        saws += "<VOICE id='" + voice + "'><par_bool name='enabled' value='yes'/>"
                "<OSCIL><par name='base_function' value='3'/></OSCIL></VOICE>";
    }
    auto synth = std::make_shared<Lv2>("http://zynaddsubfx.sourceforge.net", std::map<std::string, float>{});
    synth->restore("<?xml version='1.0' encoding='UTF-8'?><!DOCTYPE ZynAddSubFX-data>"
                   "<ZynAddSubFX-data version-major='3' version-minor='0' version-revision='6'><MASTER>"
                   "<PART id='0'><par_bool name='enabled' value='yes'/><par name='key_limit' value='16'/>"
                   "<INSTRUMENT><INSTRUMENT_KIT><INSTRUMENT_KIT_ITEM id='0'>"
                   "<par_bool name='enabled' value='yes'/><par_bool name='add_enabled' value='yes'/>"
                   "<ADD_SYNTH_PARAMETERS>" + saws + "</ADD_SYNTH_PARAMETERS>"
                   "</INSTRUMENT_KIT_ITEM></INSTRUMENT_KIT></INSTRUMENT></PART></MASTER></ZynAddSubFX-data>");
    for (int note = 0; note < 16; note++) synth->press(45 + 2 * note);
    return as_peer(synth);
}

Peer start(const std::string &name) {
    const std::string lsp = "http://lsp-plug.in/plugins/lv2/";
    if (name == "Faust synth") return faust<Synth>();
    if (name == "Faust effects") return faust<Effects>();
    if (name == "Rubber Band R3") return rubber_band();
    if (name == "aubio YIN") return yin();
    if (name == "ZynAddSubFX") return zyn();
    if (name == "CAPS Saturate") return caps("Saturate", {10, 30, 0});
    if (name == "CAPS ChorusI") return caps("ChorusI", {10, 2.75, 1, 0, 1, 0});
    if (name == "Dragonfly Hall") return lv2("https://github.com/michaelwillis/dragonfly-reverb", {{"decay", 2}});
    if (name == "LSP Compressor") return lv2(lsp + "compressor_stereo", {{"al", 0.031623}, {"scm", 0}});
    if (name == "LSP Gate") return lv2(lsp + "gate_stereo", {{"gt", 0.008}, {"gh", 1}});
    throw std::runtime_error("there is no peer " + name);
}

int main(int count, char **arguments) {
    if (count != 2) return 1;
    std::ifstream file(arguments[1], std::ios::binary);
    std::vector<float> input;
    for (float sample; file.read(reinterpret_cast<char *>(&sample), sizeof sample);) input.push_back(sample);

    // Some plugins print, so the answers get the output to themselves.
    FILE *answers = fdopen(dup(STDOUT_FILENO), "w");
    dup2(STDERR_FILENO, STDOUT_FILENO);
    std::map<std::string, Peer> peers;
    for (std::string name; std::getline(std::cin, name);) {
        Peer &peer = peers[name];
        if (!peer) peer = start(name);
        float peak = 0;
        auto began = std::chrono::steady_clock::now();
        for (size_t done = 0; done + block <= input.size(); done += block) {
            peak = std::max(peak, std::abs(peer(&input[done])));
        }
        std::chrono::duration<double, std::nano> time = std::chrono::steady_clock::now() - began;
        if (peak < 1e-3) throw std::runtime_error(name + " made no sound");
        std::fprintf(answers, "%f\n", time.count() / input.size());
        std::fflush(answers);
    }
    // Some plugins hang in their own clean-up.
    std::_Exit(0);
}
