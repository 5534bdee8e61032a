//! The host's musical time, as the rack takes it.

use gatefold_dsp::Transport;
use nice_plug::prelude::Transport as HostTransport;

/// The transport as the host gave it.
pub fn convert(host: &HostTransport) -> Transport {
    let mut transport = Transport::default();
    transport.playing = host.playing;
    transport.tempo = host.tempo;
    transport.position = host.pos_beats();
    transport.bar_start = host.bar_start_pos_beats();
    transport.bar_length = (host.time_sig_numerator.zip(host.time_sig_denominator))
        .filter(|&(beats, unit)| beats > 0 && unit > 0)
        .map(|(beats, unit)| 4.0 * f64::from(beats) / f64::from(unit));
    transport.loop_range = host.loop_range_beats();
    transport
}

/// Makes a pickup the end of a full bar, so that the swing counts back from its end.
///
/// A host tells of one bar at a time. So a song's first bar is taken for a pickup if it is too
/// short for a usual metre: 3/8 or less, but not 5/16. One that is looped by itself is not.
pub fn with_pickup(mut transport: Transport) -> Transport {
    const FULL_BAR: f64 = 4.0;
    let is_looped = |length: f64| transport.loop_range.is_some_and(|(_, end)| end <= length + 1e-6);
    if let (Some(0.0), Some(length @ ..=1.5)) = (transport.bar_start, transport.bar_length)
        && length != 1.25
        && !is_looped(length)
        && transport.position.is_some_and(|position| position < length)
    {
        (transport.bar_start, transport.bar_length) = (Some(length - FULL_BAR), Some(FULL_BAR));
    }
    transport
}

/// Where `transport` has got to after `frames`.
pub fn advance(mut transport: Transport, frames: usize, rate: f64) -> Transport {
    if let (true, 1.., Some(tempo), Some(position)) =
        (transport.playing, frames, transport.tempo, &mut transport.position)
    {
        *position += frames as f64 / rate / 60.0 * tempo;
        if let Some(bar) = transport.bar_start.zip(transport.bar_length) {
            transport.bar_start = Some(bar_start(bar, *position, tempo / 60.0 / rate));
        }
    }
    transport
}

/// The last bar line at or before `position`, to within half of a frame's `step`.
fn bar_start((start, length): (f64, f64), position: f64, step: f64) -> f64 {
    start + ((position - start + step / 2.0) / length).floor() * length
}

/// Reads the transport for each part of a CLAP block that the framework has split.
///
/// For every part but the first, the framework gets two things wrong. It adds the
/// part's offset to the position even if a CLAP transport event has just set
/// that, and it works out the bar as if the metre had never changed. Both are
/// undone here, but only where that puts the host exactly where it was heading.
#[derive(Default)]
pub struct Timeline {
    /// The address at which the last part's audio ended. The framework does not
    /// say where a part starts, but the parts of a block share one buffer.
    end: usize,
    /// Frames since the block started.
    offset: usize,
    /// The quarter notes by which the framework is ahead of the host.
    skew: f64,
    /// Where the last part ended, in quarter notes.
    expected: Option<f64>,
    /// The start and the length of the last part's bar.
    bar: Option<(f64, f64)>,
}

impl Timeline {
    /// The transport at the first frame of `audio`.
    pub fn read(&mut self, host: &HostTransport, audio: &[f32]) -> Transport {
        let mut transport = convert(host);
        let step = host.tempo.unwrap_or(0.0) / 60.0 / f64::from(host.sample_rate);
        let span = audio.as_ptr_range();
        if span.start.addr() == self.end {
            self.correct(&mut transport, step);
        } else {
            (self.offset, self.skew) = (0, 0.0);
        }
        self.end = span.end.addr();
        self.offset = self.offset.saturating_add(audio.len());
        let travel = if host.playing { step * audio.len() as f64 } else { 0.0 };
        self.expected = transport.position.map(|position| position + travel);
        self.bar = transport.bar_start.zip(transport.bar_length);
        transport
    }

    fn correct(&mut self, transport: &mut Transport, step: f64) {
        let (Some(reported), Some(expected)) = (transport.position, self.expected) else { return };
        let lap = transport.loop_range.map_or(0.0, |(start, end)| end - start);
        let miss = |skew: f64| {
            let ahead = reported - skew - expected;
            ahead.abs().min((ahead + lap).abs())
        };
        let skews = [0.0, self.skew, self.offset as f64 * step];
        let best = skews.into_iter().min_by(|a, b| miss(*a).total_cmp(&miss(*b)));
        self.skew = best.filter(|skew| miss(*skew) < 1.5 * step).unwrap_or(0.0);
        let position = reported - self.skew;
        transport.position = Some(position);
        // A new metre starts on one of the old metre's bar lines.
        if let Some(bar) = self.bar {
            transport.bar_start = Some(bar_start(bar, position, step));
        }
    }
}
