// What all the peers have in common.
#pragma once

#include <functional>
#include <stdexcept>
#include <string>

constexpr int rate = 48000, block = 128;

// Takes a block, which is the same on both channels, and gives one sample of what came out.
using Peer = std::function<float(float *)>;

template <class T> T *found(T *pointer, const std::string &name) {
    if (!pointer) throw std::runtime_error("cannot find or start " + name);
    return pointer;
}
