//! Any parameters and any MIDI, through the whole rack.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use gatefold_dsp::word::Isa;
use gatefold_dsp::{Entry, Message, Module, Param, Patch, Rack, Timing, Transport};
use gatefold_testkit::measure::peak;
use gatefold_testkit::signal::{Random, noise};
use gatefold_testkit::{Event, Recording, rate};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

thread_local!(static HEAP_CALLS: Cell<usize> = const { Cell::new(0) });
thread_local!(pub static HEAP_BYTES: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: every call is passed on to the system's allocator as it is.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        HEAP_CALLS.set(HEAP_CALLS.get() + 1);
        HEAP_BYTES.set(HEAP_BYTES.get() + layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        HEAP_CALLS.set(HEAP_CALLS.get() + 1);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

pub fn seeded(cases: u32) -> ProptestConfig {
    let cases = if std::env::var_os("GATEFOLD_LONG").is_some() { 20 * cases } else { cases };
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Default::default()
    }
}

/// A value anywhere in the range, and often at an end.
fn any_value(param: Param, random: &mut Random) -> f64 {
    param.range().value_at((1.4 * random.unit() - 0.2).clamp(0.0, 1.0))
}

pub fn any_patch(random: &mut Random) -> Patch {
    let mut patch = Patch::default();
    for param in Param::all()
        .filter(|param| !["rack.bypass", "rack.channel", "synth.on"].contains(&param.key()))
    {
        patch.set_nearest(param, any_value(param, random));
    }
    patch
}

fn any_events(random: &mut Random, frames: usize) -> Vec<(usize, Event)> {
    // Module by module, so that the sequencer's many parameters do not crowd out the others.
    let mut events: Vec<_> = (0..300)
        .map(|_| {
            let (channel, byte) = (random.below(2) as u8, random.below(128) as u8);
            let event = match random.below(10) {
                0..3 => Event::Midi(Message::note_on(channel, byte, random.below(128) as u8)),
                3 => Event::Midi(Message::note_off(channel, byte)),
                4 => Event::Midi(Message::bend(channel, random.below(16_384) as u16)),
                5 => {
                    let numbers = [1, 2, 10, 16, 64, 71, 74, 120, 121, 123, byte];
                    Event::control(numbers[random.below(numbers.len())], byte)
                }
                6 if byte >= 96 => Event::Midi(Message::pressure(channel, 4 * (byte - 96))),
                6 if byte >= 64 => Event::Timing(
                    [Timing::Start, Timing::Clock, Timing::Clock, Timing::Stop]
                        [usize::from(byte % 4)],
                ),
                6 if byte < 16 => Event::Transport(Transport::playing(
                    20.0 + 280.0 * random.unit(),
                    9.0 * random.unit() - 1.0,
                )),
                _ => {
                    let params: Vec<_> =
                        Module::ALL[random.below(Module::ALL.len())].params().collect();
                    let param = params[random.below(params.len())];
                    Event::Set(param, any_value(param, random))
                }
            };
            (random.below(frames), event)
        })
        .collect();
    events.sort_by_key(|(frame, _)| *frame);
    events
}

fn any_rack() -> impl Strategy<Value = (Entry, f64)> {
    let entries = vec![Entry::Instrument, Entry::Instrument, Entry::Effect, Entry::Shuffle];
    (
        prop::sample::select(entries),
        prop::sample::select(vec![8000.0, 44_100.0, 48_828.125, 96_000.0, 384_000.0]),
    )
}

fn perform(isa: Isa, entry: Entry, hz: f64, seed: u64, block: usize) -> Recording {
    let random = &mut Random::new(seed);
    let (patch, events) = (any_patch(random), any_events(random, 12_000));
    let mut input = [noise(seed, 0.7, 12_000), noise(!seed, 20.0, 12_000)];
    input.iter_mut().for_each(|channel| channel[5000..10_000].fill(0.0));
    let mut rack = Rack::on(isa, entry, rate(hz), &patch);
    Recording::record(&mut rack, [&input[0], &input[1]], &events, block)
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn every_block_size_gives_the_same_bits((entry, hz) in any_rack(), seed: u64) {
        let [first, others @ ..] =
            [4096, 64, 7, 1].map(|block| perform(Isa::fastest(), entry, hz, seed, block));
        prop_assume!(peak(&first.left) > 0.0);
        prop_assert!(first.left.iter().all(|sample| sample.abs() <= 16.0));
        prop_assert!(others.iter().all(|other| *other == first));
    }

    #[test]
    fn this_processors_vectors_give_the_portable_bits((entry, hz) in any_rack(), seed: u64) {
        let portable = perform(Isa::PORTABLE, entry, hz, seed, 64);
        prop_assume!(peak(&portable.left) > 0.0);
        for isa in gatefold_testkit::isa::vectors() {
            prop_assert!(perform(isa, entry, hz, seed, 64) == portable, "{isa}");
        }
    }

    #[test]
    fn the_audio_thread_never_touches_the_heap((entry, hz) in any_rack(), seed: u64) {
        let random = &mut Random::new(seed);
        let (other_patch, events) = (any_patch(random), any_events(random, 1));
        let (mut left, mut right) = (noise(seed, 1.0, 100), noise(seed, 1.0, 100));
        let before_new = HEAP_CALLS.get();
        let mut rack = Rack::new(entry, rate(hz), &any_patch(random));
        let before = HEAP_CALLS.get();
        for (index, (_, event)) in events.iter().enumerate() {
            match *event {
                _ if index == 100 => rack.load(&other_patch),
                _ if index == 200 => rack.reset(),
                Event::Midi(message) => rack.midi(message, &mut ()),
                Event::Timing(timing) => rack.timing(timing, &mut ()),
                Event::Set(param, value) => rack.set(param, value),
                Event::Transport(transport) => rack.transport(&transport),
            }
            rack.process(&mut left[..index % 101], &mut right, &mut ());
            std::hint::black_box((rack.tail(), rack.is_quiet()));
        }
        prop_assert_eq!(HEAP_CALLS.get(), before);
        prop_assert!(before > before_new || entry == Entry::Shuffle, "the counter is not counting");
    }

    #[test]
    fn no_note_sticks_once_every_key_and_pedal_is_up(seed: u64) {
        let random = &mut Random::new(seed);
        let mut rack = Rack::new(Entry::Instrument, rate(8000.0), &any_patch(random));
        let mut events = any_events(random, 8000);
        let held: Vec<_> = events.iter().filter_map(|(_, event)| match event {
            Event::Midi(message) => Some(Message::note_off(message.channel(), message.pressed()?.0)),
            _ => None,
        }).chain([64, 66].map(|pedal| Message::control(0, pedal, 0))).collect();
        let endless = "arpeggiator.latch=off sequencer.on=off octaver.on=off resonator.on=off delay.on=off reverb.freeze=off synth.dc_blocker=on";
        events.extend(endless.split(' ').map(|text| (8000, Event::set(text))));
        events.extend(held.into_iter().map(|message| (8000, Event::Midi(message))));
        Recording::record(&mut rack, [&[0.0; 8001]; 2], &events, 512);

        let silence = [0.0; 8000];
        let mut seconds = 0;
        while !rack.is_quiet() {
            Recording::record(&mut rack, [&silence; 2], &[], 512);
            seconds += 1;
            prop_assert!(seconds < 300, "still sounding: {:?}", rack.patch());
        }
        Recording::record(&mut rack, [&silence; 2], &[], 512);
        prop_assert_eq!(peak(&Recording::record(&mut rack, [&silence; 2], &[], 512).left), 0.0);
    }
}
