//! Plays the built-in piece through the bundled CLAP, one instance a track, and writes the mix.

mod piece;

use std::env;
use std::io::BufWriter;
use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use gatefold_dsp::{Entry, Transport};
use gatefold_engine::audio::Writer;
use gatefold_engine::{output, patch_file, presets};
use gatefold_hosts::{Plugin, State};
use gatefold_testkit::measure::{db, peak, rms};
use gatefold_testkit::{Event, rate};

const RATE: f64 = 48_000.0;
/// The peak of the mix: −1 dBFS.
const CEILING: f64 = 0.891;

fn frame_of(beats: f64) -> usize {
    (beats * 60.0 / piece::TEMPO * RATE).round() as usize
}

fn main() -> Result<()> {
    let [bundle, wav] = &env::args_os().skip(1).map(PathBuf::from).collect::<Vec<_>>()[..] else {
        bail!("usage: gatefold-demo Gatefold.clap OUT.wav");
    };
    let frames = frame_of(piece::BEATS);
    let mut mix = [vec![0.0; frames], vec![0.0; frames]];
    for track in piece::tracks() {
        let mut patch = presets::open(track.preset)?.patch;
        for setting in piece::GROOVE.split_whitespace().chain(track.settings.split_whitespace()) {
            patch_file::apply(&mut patch, setting)?;
        }
        let mut cues = vec![(0, Event::Transport(Transport::playing(piece::TEMPO, 0.0)))];
        cues.extend(track.events.iter().map(|&(beats, event)| (frame_of(beats), event)));
        cues.sort_by_key(|(frame, _)| *frame);

        let mut plugin = Plugin::open(bundle, Entry::Instrument);
        plugin.load(&State::of(&patch));
        plugin.activate(RATE);
        let take = plugin.run(&cues, frames);
        ensure!(peak(&take.left) > 0.0, "the {} track is silent", track.name);
        let (peak, rms) = (db(peak(&take.left)), db(rms(&take.left)));
        println!("{:9} peak {peak:5.1} dBFS, RMS {rms:5.1} dBFS", track.name);
        for (mix, samples) in mix.iter_mut().zip([take.left, take.right]) {
            mix.iter_mut().zip(samples).for_each(|(sum, sample)| *sum += sample);
        }
    }

    let gain = (CEILING / peak(&mix[0]).max(peak(&mix[1]))) as f32;
    mix.iter_mut().flatten().for_each(|sample| *sample *= gain);
    output::write_whole(wav, &[bundle], |file| {
        let mut writer = Writer::new(BufWriter::new(file), rate(RATE), frames as u64)?;
        writer.write(&mix[0], &mix[1])?;
        writer.finish()
    })?;
    println!("Wrote {} ({:.0} s)", wav.display(), frames as f64 / RATE);
    Ok(())
}
