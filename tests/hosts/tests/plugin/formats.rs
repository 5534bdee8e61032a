//! The VST3 does what the CLAP does, to the sample.

use gatefold_dsp::Param;
use gatefold_dsp::midi::NoteExpression;
use gatefold_hosts::{Plugin, random_setting};
use gatefold_testkit::signal::Random;
use gatefold_testkit::{midi_cases, patch};

use crate::state::audible_patch;
use crate::*;

/// Plays both formats in blocks of the same random lengths, and gives what the VST3 gave.
fn compare(entry: Entry, patch: &Patch, cues: &[(usize, Event)], case: &str) -> Recording {
    let input = stereo_input(SECOND);
    let [(clap, clap_state), (vst3, vst3_state)] = [Format::Clap, Format::Vst3].map(|format| {
        let (mut plugin, mut random) =
            (Plugin::ready_in(format, entry, patch, RATE), Random::new(3));
        (plugin.play(borrow(&input), cues, || 1 + random.below(700)), plugin.save())
    });
    assert_same(&vst3, &clap, case);
    assert_eq!(vst3.midi, clap.midi, "{case}");
    assert_eq!(vst3_state, clap_state, "{case}");
    vst3
}

#[test]
fn notes_and_controllers_land_on_their_sample_in_each_voice() {
    isolate!();
    let cues = phrase(1);
    for voice in VOICES {
        let patch = patch(&format!("synth.voice={voice} {EFFECTS}"));
        let take = compare(Entry::Instrument, &patch, &cues, voice);
        assert_same(&take, &rendered(&patch, RATE, 120.0, &cues, SECOND), voice);
    }
}

#[test]
fn random_patches_under_automation_give_the_same_samples_and_state() {
    isolate!();
    let mut random = Random::new(11);
    for (round, entry) in [Entry::Instrument, Entry::Effect].repeat(4).into_iter().enumerate() {
        // A change of latency restarts a plugin, and the formats leave it to the host when.
        let mut patch = audible_patch(entry, &mut random);
        patch.set_nearest(Param::named("octaver.align"), 0.0);
        let mut cues = phrase(2);
        cues.insert(0, (0, Event::Transport(playing(133.0, 2.5))));
        // VST3 does not order one frame's changes, so these keep to the odd frames.
        for frame in (SECOND / 2 + 1..SECOND).step_by(302) {
            let (param, value) = random_setting(entry, &mut random);
            if param.key() != "octaver.align" {
                cues.push((frame, Event::Set(param, value)));
            }
        }
        cues.sort_by_key(|(frame, _)| *frame);
        compare(entry, &patch, &cues, &format!("round {round}"));
    }
}

#[test]
fn the_shuffler_sends_the_same_midi() {
    isolate!();
    let mut looping = playing(171.0, 3.0);
    looping.loop_range = Some((2.0, 4.5));
    let mut cues = phrase(1);
    cues.insert(0, (0, Event::Transport(looping)));
    cues.push((45_000, Event::Midi(Message::from_bytes(&[0xD2, 77]).unwrap())));
    cues.push((45_001, Event::Midi(Message::from_bytes(&[0xA3, 60, 9]).unwrap())));
    for settings in ["", "shuffler.on=on", "shuffler.on=on sequencer.on=on"] {
        let sent = compare(Entry::Shuffle, &patch(settings), &cues, settings).midi;
        assert!(sent.len() > 100, "{settings}: {sent:?}");
    }
}

/// The VST3 sorts a block's inputs a few thousand at a time.
#[test]
fn thousands_of_inputs_in_a_block_each_land_on_their_sample() {
    isolate!();
    let mut cues = vec![(0, Event::on(45, 100))];
    for frame in 1..SECOND / 10 {
        if frame % 2 == 1 {
            cues.push((frame, Event::Set(Param::named("synth.cutoff"), 200.0 + frame as f64)));
        } else {
            let controllers = (0..16).map(|channel| Message::control(channel, 1, frame as u8));
            cues.extend(controllers.map(|message| (frame, Event::Midi(message))));
        }
    }
    compare(Entry::Instrument, &patch(""), &cues, "the synth");
    cues.retain(|(_, cue)| !matches!(cue, Event::Set(..)));
    let sent = compare(Entry::Shuffle, &patch(""), &cues[..3000], "the shuffler").midi;
    assert_eq!(sent.len(), 3000);
}

#[test]
fn each_case_of_channels_and_messages_has_its_right_result() {
    isolate!();
    for case in midi_cases::all() {
        let take =
            compare(Entry::Instrument, &patch(midi_cases::SETTINGS), &case.events(RATE), case.name);
        case.check(&take.left, RATE);
    }
}

#[test]
fn each_note_expression_acts_on_its_note_and_travels_through_the_shuffler() {
    isolate!();
    let (synth, chord) =
        (patch("synth.wheel_vibrato=100"), [(0, Event::on(57, 100)), (0, Event::on(64, 100))]);
    let plain = rendered(&synth, RATE, 120.0, &chord, SECOND);
    let routed = "synth.mod1_source=expression synth.mod1_destination=cutoff synth.mod1_amount=20";
    for kind in NoteExpression::ALL {
        let moved = Message::expression(0, 64, kind, 0.75).unwrap();
        let cues = [&chord[..], &[(9001, Event::Midi(moved))]].concat();
        let case = format!("{kind:?}");
        let take = compare(Entry::Instrument, &synth, &cues, &case);
        assert!(take.left[..9001] == plain.left[..9001] && take.left != plain.left, "{case}");
        let wanted = rendered(&patch(routed), RATE, 120.0, &cues, SECOND);
        assert_same(&compare(Entry::Instrument, &patch(routed), &cues, &case), &wanted, &case);
        let sent = compare(Entry::Shuffle, &patch("shuffler.on=on"), &cues, &case).midi;
        assert_eq!(sent[2].1, moved, "{case}");
    }
}
