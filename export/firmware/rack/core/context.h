/* The patch as it stands, and the time. */
#ifndef GF_CONTEXT_H
#define GF_CONTEXT_H

#include "format.h"
#include "midi.h"
#include "patch.h"

/* The frames from one control tick to the next. */
#define GF_CONTROL_PERIOD 32
/* The sequencer and the shuffler count quarter notes with this many fraction bits. */
#define GF_TICK_BITS 22

typedef struct {
    int32_t registers[GF_REGISTERS];
    uint32_t time;     /* in frames */
    uint64_t position; /* in quarter notes, with 44 fraction bits */
} gf_context;

static inline int64_t gf_ticks(const gf_context *context) {
    return (int64_t)context->position >> (44 - GF_TICK_BITS);
}

/* What a controller does to one register. */
typedef struct {
    uint8_t controller;
    bool toggles;
    uint16_t index;
    /* The word for each of 128 positions, or a toggle's two. The last binding has none. */
    const int32_t *words;
} gf_binding;

extern const int32_t gf_patch[GF_REGISTERS];
extern const gf_binding gf_bindings[];
/* A bit for each controller that the user has bound. */
extern const uint8_t gf_bound[16];

#endif
