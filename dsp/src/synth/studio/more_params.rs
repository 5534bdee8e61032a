//! The parameters of the `studio` voice that do nothing until they, or a player, are asked to.

use super::params::{LFO_WAVES, only_in_studio};
use super::registers::*;
use crate::param::{NOTE_VALUES, Spec, Unit};

pub const MORE_PARAMS: &[Spec] = &only_in_studio([
    Spec::choice("synth.quality", "Quality", &["standard", "high"], 0)
        .room_for(4)
        .help("High has a brighter and cleaner top end, for about twice the work.")
        .drives(&[QUALITY]),
    Spec::whole("synth.unison", "Unison", [1, 7], 1)
        .help("How many detuned copies of the oscillators each note has. They take no voices.")
        .drives(&[UNISON]),
    Spec::linear("synth.unison_detune", "Unison detune", [0.0, 100.0], 22.0)
        .unit(Unit::Cents)
        .help("How far the outermost copies are from the note, each way.")
        .drives(&[UNISON_DETUNE]),
    Spec::percent("synth.unison_width", "Unison width", 80.0)
        .help("How far the copies stand apart in stereo.")
        .drives(&[UNISON_WIDTH]),
    Spec::switch("synth.osc1_sine", "Osc 1 sine", false)
        .help("Makes the first oscillator a sine, whatever its wave.")
        .drives(&[OSC1_SINE]),
    Spec::switch("synth.osc2_sine", "Osc 2 sine", false)
        .help("Makes the second oscillator a sine, whatever its wave.")
        .drives(&[OSC2_SINE]),
    Spec::switch("synth.sync", "Hard sync", false)
        .help("Restarts the second oscillator in each cycle of the first. Its tuning then moves the tone, and not the pitch.")
        .drives(&[SYNC]),
    Spec::percent("synth.fm", "FM", 0.0)
        .help("How far the second oscillator moves the phase of the first, whatever its level. 100 % is two cycles each way.")
        .drives(&[FM]),
    Spec::percent("synth.ring", "Ring", 0.0)
        .help("The level of the two oscillators' product, whatever their own levels.")
        .drives(&[RING_LEVEL]),
    Spec::choice("synth.phase", "Phase", &["auto", "restart", "free"], 0)
        .room_for(6)
        .help("Auto starts the oscillators together on a voice that was silent. Restart does so on every note, so that each has the same attack. Free starts them anywhere.")
        .drives(&[PHASE]),
    Spec::percent("synth.drift", "Drift", 0.0)
        .help("Lets each oscillator wander slowly in pitch, by up to 25 cents.")
        .drives(&[DRIFT]),
    Spec::linear("synth.tune", "Master tune", [-100.0, 100.0], 0.0)
        .unit(Unit::Cents)
        .help("Tunes the whole synth. A4 at 442 Hz is 7.85 cents, and at 432 Hz −31.77.")
        .setup()
        .drives(&[TUNE]),
    Spec::switch("synth.self_oscillation", "Self-oscillation", false)
        .help("Lets the filter sing by itself, from a resonance of 83 % up.")
        .drives(&[SELF_OSCILLATION]),
    Spec::switch("synth.centre_bass", "Centre bass", false)
        .help("Keeps notes up to C3 out of the spread, which is then whole from C4.")
        .when("synth.mode", &["poly"])
        .drives(&[CENTRE_BASS]),
    Spec::linear("synth.pressure_cutoff", "Pressure to cutoff", [-6.0, 6.0], 1.5)
        .unit(Unit::Octaves)
        .help("How far aftertouch moves the cutoff.")
        .drives(&[PRESSURE_CUTOFF]),
    Spec::linear("synth.timbre_cutoff", "Timbre to cutoff", [-6.0, 6.0], 2.0)
        .unit(Unit::Octaves)
        .help("How far an MPE note's timbre, or a host's brightness, moves the cutoff each way.")
        .drives(&[TIMBRE_CUTOFF]),
    Spec::percent("synth.breath_level", "Breath to level", 100.0)
        .help("How much quieter a note is with no breath, once a breath controller has been blown.")
        .drives(&[BREATH_LEVEL]),
    Spec::log("synth.env3_attack", "Envelope 3 attack", [0.5, 20_000.0], 0.5)
        .unit(Unit::Milliseconds)
        .help("The time in which the third envelope rises to its peak. It acts through the matrix.")
        .drives(&[const { ENV3_STAGES[0] }]),
    Spec::log("synth.env3_decay", "Envelope 3 decay", [2.0, 20_000.0], 600.0)
        .unit(Unit::Milliseconds)
        .help("The time in which the third envelope falls from its peak to the sustain.")
        .drives(&[const { ENV3_STAGES[1] }]),
    Spec::percent("synth.env3_sustain", "Envelope 3 sustain", 0.0)
        .help("Where the third envelope stays while a key is held.")
        .drives(&[const { ENV3_STAGES[2] }]),
    Spec::log("synth.env3_release", "Envelope 3 release", [2.0, 20_000.0], 600.0)
        .unit(Unit::Milliseconds)
        .help("The time in which the third envelope falls from its peak to nothing, once the key is up.")
        .drives(&[const { ENV3_STAGES[3] }]),
    Spec::choice("synth.lfo2_wave", "LFO 2 wave", LFO_WAVES, 0)
        .room_for(12)
        .help("The shape of the LFO that each note has for itself. It acts through the matrix.")
        .drives(&[LFO2_WAVE]),
    Spec::switch("synth.lfo2_sync", "LFO 2 sync", false)
        .help("Locks the second LFO to the tempo.")
        .drives(&[LFO2_SYNC]),
    Spec::log("synth.lfo2_rate", "LFO 2 rate", [0.02, 50.0], 5.0)
        .unit(Unit::Hertz)
        .help("The second LFO's speed.")
        .when("synth.lfo2_sync", &["off"])
        .drives(&[LFO2_RATE]),
    Spec::choice("synth.lfo2_note", "LFO 2 note", NOTE_VALUES, 8)
        .room_for(24)
        .help("The length of one cycle of the second LFO.")
        .when("synth.lfo2_sync", &["on"])
        .drives(&[LFO2_NOTE]),
    Spec::switch("synth.lfo2_restart", "LFO 2 restart", true)
        .help("Starts the second LFO's cycle with each note. Otherwise it starts anywhere, or when synced keeps to the song.")
        .drives(&[LFO2_RESTART]),
    Spec::cubic("synth.lfo2_fade", "LFO 2 fade-in", [0.0, 10_000.0], 0.0)
        .unit(Unit::Milliseconds)
        .help("The time in which the second LFO grows to its full depth, from the start of a note.")
        .drives(&[LFO2_FADE]),
]);
