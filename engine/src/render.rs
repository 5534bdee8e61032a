//! Offline rendering, through the same [`Rack`] as the plugin.
//!
//! ```
//! use gatefold_dsp::{Message, Patch, SampleRate};
//! use gatefold_engine::{render::Job, song::Song};
//!
//! let notes = vec![(0.0, Message::note_on(0, 57, 100)), (0.25, Message::note_off(0, 57))];
//! let mut job = Job::new(Patch::default(), SampleRate::new(48_000.0)?);
//! job.song = Some(Song::new(notes, 120.0));
//! let [left, _right] = job.collect()?;
//! assert!(left.len() >= 12_000);
//! # anyhow::Ok(())
//! ```

use anyhow::{Result, ensure};
use gatefold_dsp::{Entry, Listener, Message, Param, Patch, Rack, SampleRate};

use crate::audio::Reader;
use crate::drums;
use crate::song::Song;

/// While tails ring out, the frames between two checks for silence. It is fixed,
/// so that the length of the output does not depend on the block size.
const TAIL_STEP: u64 = 256;

/// What to render. Audio alone goes through Gatefold FX, and anything else through Gatefold.
#[non_exhaustive]
pub struct Job {
    /// The settings.
    pub patch: Patch,
    /// The sample rate.
    pub rate: SampleRate,
    /// Played as by a host whose transport runs. With none, the rack keeps its own time.
    /// Its drums on channel 10 are left out of a pitched voice.
    pub song: Option<Song>,
    /// Mixed in before the effects. It must have been opened at `rate`.
    pub audio: Option<Reader>,
    /// The least time to play for, in seconds.
    pub seconds: f64,
    /// The longest that tails may ring on after that, in seconds.
    pub tail_seconds: f64,
    /// The most frames that the rack is given at once. It changes no sample.
    pub block: usize,
    /// Leaves the reported latency in, where a DAW would take it out.
    pub keep_latency: bool,
}

/// What a render came to.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Summary {
    /// The frames given out.
    pub frames: u64,
    /// The largest magnitude among them.
    pub peak: f32,
    /// What the user should know: an input that was repaired, or a tail that was cut short.
    pub warnings: Vec<String>,
}

impl Job {
    /// The default of [`tail_seconds`](Self::tail_seconds).
    pub const TAIL_SECONDS: f64 = 30.0;
    /// The default of [`block`](Self::block).
    pub const BLOCK: usize = 512;

    /// A job with no input yet.
    pub fn new(patch: Patch, rate: SampleRate) -> Self {
        Self {
            patch,
            rate,
            song: None,
            audio: None,
            seconds: 0.0,
            tail_seconds: Self::TAIL_SECONDS,
            block: Self::BLOCK,
            keep_latency: false,
        }
    }

    fn frame_of(&self, seconds: f64) -> u64 {
        (seconds * self.rate.hz()).round() as u64
    }

    fn played_frames(&self) -> u64 {
        self.frame_of(self.song.as_ref().map_or(0.0, Song::seconds).max(self.seconds))
    }

    /// The frames before the tails, as far as the inputs' headers tell.
    pub fn expected_frames(&self) -> u64 {
        let audio = self.audio.as_ref().and_then(Reader::seconds).unwrap_or(0.0);
        self.played_frames().max(self.frame_of(audio))
    }

    /// Renders into memory, and gives the left and right channels.
    pub fn collect(self) -> Result<[Vec<f32>; 2]> {
        let mut channels = [Vec::new(), Vec::new()];
        self.run(&mut (), |left, right| {
            channels[0].extend(left);
            channels[1].extend(right);
            Ok(())
        })?;
        Ok(channels)
    }

    /// Renders, and hands `out` the left and right channels a piece at a time.
    ///
    /// When the inputs end, the sequencer and the arpeggiator stop, keys and pedals that are still
    /// down come up, and tails ring until they are silent or reach the limit.
    pub fn run(
        mut self,
        listener: &mut dyn Listener,
        mut out: impl FnMut(&[f32], &[f32]) -> Result<()>,
    ) -> Result<Summary> {
        ensure!(self.block > 0, "a block cannot have 0 frames");
        ensure!(
            self.audio.as_ref().is_none_or(|audio| audio.rate() == self.rate),
            "the audio was opened at another rate than the job's"
        );
        let entry = if self.audio.is_some() && self.song.is_none() {
            Entry::Effect
        } else {
            Entry::Instrument
        };
        let mut rack = Rack::new(entry, self.rate, &self.patch);
        let latency = rack.latency() as u64;
        let dropped = if self.keep_latency { 0 } else { latency };
        let drums = self.song.as_ref().map_or(0, |song| drums::count(song, &self.patch));
        let mut playhead = Playhead { skips_drums: drums > 0, ..Playhead::default() };
        let mut summary = Summary::default();
        if drums > 0 {
            summary.warnings.push(format!(
                "left out {drums} notes on channel 10, which General MIDI keeps for drums; \
                 rack.channel=10 plays them"
            ));
        }
        let (mut left, mut right) = (vec![0.0; self.block], vec![0.0; self.block]);
        let mut audio_has_more = self.audio.is_some();
        let mut inputs_ended = None;

        loop {
            let time = rack.time();
            let mut until = playhead.play(&self, &mut rack, listener);
            if time < self.played_frames() {
                until = until.min(self.played_frames());
            } else if !audio_has_more {
                let end =
                    *inputs_ended.get_or_insert_with(|| release(&mut rack, listener)) + latency;
                let limit = end.saturating_add(self.frame_of(self.tail_seconds));
                let to_check = end
                    .checked_sub(time)
                    .unwrap_or_else(|| (TAIL_STEP - (time - end) % TAIL_STEP) % TAIL_STEP);
                if time >= limit || to_check == 0 && rack.is_quiet() {
                    break;
                }
                until =
                    until.min(limit).min(time + if to_check == 0 { TAIL_STEP } else { to_check });
            }
            let to_block = self.block as u64 - time % self.block as u64;
            let mut frames = to_block.min(until - time) as usize;
            left[..frames].fill(0.0);
            right[..frames].fill(0.0);
            if let Some(audio) = self.audio.as_mut().filter(|_| audio_has_more) {
                let read = audio.read(&mut left[..frames], &mut right[..frames])?;
                (audio_has_more, frames) = (read == frames, read);
            }
            rack.process(&mut left[..frames], &mut right[..frames], listener);

            let kept = (dropped.saturating_sub(time) as usize).min(frames)..frames;
            let (left, right) = (&left[kept.clone()], &right[kept]);
            summary.frames += left.len() as u64;
            summary.peak =
                left.iter().chain(right).fold(summary.peak, |peak, sample| peak.max(sample.abs()));
            out(left, right)?;
        }

        summary.warnings.extend(self.song.iter().flat_map(Song::warnings).cloned());
        summary.warnings.extend(self.audio.as_ref().and_then(Reader::warning));
        if !rack.is_quiet() {
            summary.warnings.push(format!(
                "the tail had not ended at its limit of {} seconds",
                self.tail_seconds
            ));
        }
        Ok(summary)
    }
}

/// How far a song has been played.
#[derive(Default)]
struct Playhead {
    message: usize,
    next_transport: u64,
    skips_drums: bool,
}

impl Playhead {
    /// Plays what is due at the rack's time, and gives the time of the next thing.
    fn play(&mut self, job: &Job, rack: &mut Rack, listener: &mut dyn Listener) -> u64 {
        let Some(song) = &job.song else { return u64::MAX };
        if rack.time() >= self.next_transport {
            let (transport, next) = song.transport(rack.time(), job.rate.hz());
            rack.transport(&transport);
            self.next_transport = next;
        }
        while let Some(&(seconds, message)) = song.messages().get(self.message) {
            if job.frame_of(seconds) > rack.time() {
                return job.frame_of(seconds).min(self.next_transport);
            }
            if !(self.skips_drums
                && message.channel() == drums::CHANNEL
                && message.pressed().is_some())
            {
                rack.midi(message, listener);
            }
            self.message += 1;
        }
        self.next_transport
    }
}

/// Lets go of everything that would sound for ever, and gives the time.
fn release(rack: &mut Rack, listener: &mut dyn Listener) -> u64 {
    rack.set(const { Param::named("sequencer.on") }, 0.0);
    rack.set(const { Param::named("arpeggiator.on") }, 0.0);
    // The pedals below must only come up, whatever is bound to them.
    rack.set_bindings(&Patch::default());
    for channel in 0..16 {
        for controller in [Message::SUSTAIN, Message::SOSTENUTO, Message::ALL_NOTES_OFF] {
            rack.midi(Message::control(channel, controller, 0), listener);
        }
    }
    rack.time()
}
