// A stereo LV2 plugin as a peer.
#pragma once

#include <lilv/lilv.h>
#include <lv2/atom/util.h>
#include <lv2/buf-size/buf-size.h>
#include <lv2/midi/midi.h>
#include <lv2/options/options.h>
#include <lv2/parameters/parameters.h>
#include <lv2/state/state.h>
#include <lv2/worker/worker.h>

#include <algorithm>
#include <chrono>
#include <map>
#include <memory>
#include <thread>
#include <vector>

#include "peer.h"

class Lv2 {
  public:
    Lv2(const std::string &uri, const std::map<std::string, float> &settings) {
        auto plugins = lilv_world_get_all_plugins(world());
        auto plugin = found(lilv_plugins_get_by_uri(plugins, lilv_new_uri(world(), uri.c_str())), uri);
        instance = found(lilv_plugin_instantiate(plugin, rate, features()), uri);
        controls.resize(lilv_plugin_get_num_ports(plugin));
        lilv_plugin_get_port_ranges_float(plugin, nullptr, nullptr, controls.data());
        for (auto [symbol, value] : settings) {
            auto port = lilv_plugin_get_port_by_symbol(plugin, lilv_new_string(world(), symbol.c_str()));
            controls[lilv_port_get_index(plugin, found(port, symbol))] = value;
        }
        connect(plugin);
        events.head.atom = {sizeof events.head.body, sequence};
        lilv_instance_activate(instance);
    }

    // Gives `text` to a plugin whose whole state is one string.
    void restore(std::string text) {
        auto retrieve = [](void *text, uint32_t, size_t *size, uint32_t *type, uint32_t *flags) {
            auto &string = *static_cast<std::string *>(text);
            *size = string.size() + 1;
            *type = id(LV2_ATOM__String);
            *flags = LV2_STATE_IS_POD | LV2_STATE_IS_PORTABLE;
            return static_cast<const void *>(string.c_str());
        };
        auto state = found(lilv_instance_get_extension_data(instance, LV2_STATE__interface), "its state");
        static_cast<const LV2_State_Interface *>(state)->restore(
            lilv_instance_get_handle(instance), retrieve, &text, 0, features());
        // It takes the state up on another thread.
        for (int wait = 0; wait < 100; wait++) {
            std::this_thread::sleep_for(std::chrono::milliseconds(10));
            run(in);
        }
    }

    // Holds a key from the next block on.
    void press(uint8_t key) {
        struct {
            LV2_Atom_Event head;
            uint8_t bytes[3];
        } event = {{{0}, {3, id(LV2_MIDI__MidiEvent)}}, {0x90, key, 100}};
        lv2_atom_sequence_append_event(&events.head, sizeof events.room, &event.head);
    }

    float run(const float *input) {
        if (input != in) std::copy_n(input, block, in);
        replies.head.atom = {sizeof replies.room, chunk};
        lilv_instance_run(instance, block);
        lv2_atom_sequence_clear(&events.head);
        return out[0][0];
    }

  private:
    struct Sequence {
        LV2_Atom_Sequence head;
        char room[1 << 16];
    };

    static LilvWorld *world() {
        static LilvWorld *world = nullptr;
        if (!world) lilv_world_load_all(world = lilv_world_new());
        return world;
    }

    static LV2_URID id(const char *uri) {
        static std::map<std::string, LV2_URID> ids;
        return ids.try_emplace(uri, ids.size() + 1).first->second;
    }

    static const LV2_Feature *const *features() {
        static const int32_t frames = block;
        static const float hz = rate;
        static LV2_Options_Option options[] = {
            {LV2_OPTIONS_INSTANCE, 0, id(LV2_BUF_SIZE__maxBlockLength), 4, id(LV2_ATOM__Int), &frames},
            {LV2_OPTIONS_INSTANCE, 0, id(LV2_BUF_SIZE__nominalBlockLength), 4, id(LV2_ATOM__Int), &frames},
            {LV2_OPTIONS_INSTANCE, 0, id(LV2_PARAMETERS__sampleRate), 4, id(LV2_ATOM__Float), &hz},
            {},
        };
        static LV2_URID_Map map = {nullptr, [](void *, const char *uri) { return id(uri); }};
        static LV2_Worker_Schedule worker = {
            nullptr, [](void *, uint32_t, const void *) { return LV2_WORKER_ERR_NO_SPACE; }};
        static const LV2_Feature all[] = {
            {LV2_URID__map, &map}, {LV2_OPTIONS__options, options}, {LV2_WORKER__schedule, &worker}};
        static const LV2_Feature *list[] = {&all[0], &all[1], &all[2], nullptr};
        return list;
    }

    void connect(const LilvPlugin *plugin) {
        for (uint32_t index = 0, outputs = 0; index < controls.size(); index++) {
            auto is = [&](const char *kind) {
                auto port = lilv_plugin_get_port_by_index(plugin, index);
                return lilv_port_is_a(plugin, port, lilv_new_uri(world(), kind));
            };
            void *buffer = &controls[index];
            if (is(LV2_ATOM__AtomPort)) buffer = is(LV2_CORE__InputPort) ? &events : &replies;
            if (is(LV2_CORE__AudioPort)) buffer = is(LV2_CORE__InputPort) ? in : out[outputs++ % 2];
            lilv_instance_connect_port(instance, index, buffer);
        }
    }

    const LV2_URID sequence = id(LV2_ATOM__Sequence), chunk = id(LV2_ATOM__Chunk);
    LilvInstance *instance;
    std::vector<float> controls;
    alignas(64) float in[block] = {}, out[2][block] = {};
    Sequence events = {}, replies = {};
};

inline Peer as_peer(std::shared_ptr<Lv2> plugin) {
    return [plugin](float *in) { return plugin->run(in); };
}

inline Peer lv2(const std::string &uri, const std::map<std::string, float> &settings) {
    return as_peer(std::make_shared<Lv2>(uri, settings));
}
