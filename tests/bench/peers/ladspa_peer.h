// A mono plugin of CAPS as a peer. It runs once for each channel.
#pragma once

#include <dlfcn.h>
#include <ladspa.h>

#include <algorithm>
#include <array>
#include <memory>
#include <vector>

#include "peer.h"

// Its ports are `controls` in order, the input and the output.
inline Peer caps(const std::string &label, std::vector<float> controls) {
    const char *path = "/usr/lib/ladspa/caps.so";
    auto list = reinterpret_cast<LADSPA_Descriptor_Function>(
        dlsym(found(dlopen(path, RTLD_NOW), path), "ladspa_descriptor"));
    unsigned long index = 0;
    while (found(list(index), label)->Label != label) index++;
    const LADSPA_Descriptor *plugin = list(index);
    if (plugin->PortCount != controls.size() + 2) throw std::runtime_error(label + " has other ports");

    struct Ports {
        std::vector<float> controls;
        float in[block], out[block];
    };
    auto ports = std::make_shared<Ports>(Ports{controls, {}, {}});
    std::array<LADSPA_Handle, 2> channels;
    for (auto &channel : channels) {
        channel = found(plugin->instantiate(plugin, rate), label);
        unsigned long port = 0;
        for (float &control : ports->controls) plugin->connect_port(channel, port++, &control);
        plugin->connect_port(channel, port, ports->in);
        plugin->connect_port(channel, port + 1, ports->out);
        plugin->activate(channel);
    }
    return [plugin, ports, channels](float *in) {
        std::copy_n(in, block, ports->in);
        for (auto channel : channels) plugin->run(channel, block);
        return ports->out[0];
    };
}
