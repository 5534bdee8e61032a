//! Plays on the system's own devices: ALSA, Core Audio or WASAPI.

use std::sync::Arc;

use anyhow::{Context, Result, anyhow};
use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{
    BufferSize, Device, ErrorKind, FromSample, Sample, SampleFormat, SizedSample, Stream,
    StreamConfig, SupportedBufferSize, SupportedStreamConfig,
};
use crossbeam_channel::Receiver;
use gatefold_dsp::{Entry, SampleRate, Transport};
use gatefold_plugin::{Processor, Shared};

use crate::audio::{Audio, Listing, WakeFlag, missing, summary};
use crate::bridge::{Inlet, Outlet, bridge};
use crate::midi::{self, Keyboards, Received};
use crate::settings::Settings;

/// Calls a generic function with the sample type of a format.
macro_rules! with_format {
    ($format:expr, $function:ident $arguments:tt) => {
        match $format {
            SampleFormat::F32 => $function::<f32> $arguments,
            SampleFormat::I32 => $function::<i32> $arguments,
            SampleFormat::I24 => $function::<cpal::I24> $arguments,
            SampleFormat::I16 => $function::<i16> $arguments,
            other => Err(anyhow!("its samples are {other}, which is not supported")),
        }
    };
}

fn name(device: &Device) -> String {
    device
        .description()
        .map_or_else(|_| "an unnamed device".to_owned(), |about| about.name().to_owned())
}

fn outputs() -> Vec<Device> {
    cpal::default_host().output_devices().into_iter().flatten().collect()
}

fn inputs() -> Vec<Device> {
    cpal::default_host().input_devices().into_iter().flatten().collect()
}

pub fn list() -> Listing {
    let [outputs, inputs] = [outputs(), inputs()].map(|devices| {
        let mut names: Vec<_> = devices.iter().map(name).collect();
        names.sort();
        names.dedup();
        names
    });
    Listing { system: cpal::default_host().id().name(), outputs, inputs, midi: midi::list() }
}

/// The device with this name, or else the default one.
fn choose(
    kind: &str,
    wanted: Option<&str>,
    all: fn() -> Vec<Device>,
    problems: &mut Vec<anyhow::Error>,
) -> Option<Device> {
    let wanted = wanted?;
    let found = all().into_iter().find(|device| name(device) == wanted);
    problems.extend(found.is_none().then(|| missing(kind, wanted)));
    found
}

/// Opens a stream with blocks as near to `period` as the device takes, or else with its own.
fn open(
    usual: &SupportedStreamConfig,
    period: u32,
    build: impl Fn(StreamConfig) -> Result<Stream>,
) -> Result<(Stream, Option<u32>)> {
    let period = match *usual.buffer_size() {
        SupportedBufferSize::Range { min, max } => period.max(min).min(max),
        SupportedBufferSize::Unknown => period,
    };
    let short = build(StreamConfig { buffer_size: BufferSize::Fixed(period), ..usual.config() });
    let (stream, period) = match short {
        Ok(stream) => (stream, Some(period)),
        Err(_) => (build(usual.config())?, None),
    };
    match stream.play() {
        Err(error) if is_fatal(&error) => Err(error.into()),
        _ => Ok((stream, period)),
    }
}

fn is_fatal(error: &cpal::Error) -> bool {
    !matches!(error.kind(), ErrorKind::Xrun | ErrorKind::DeviceChanged | ErrorKind::RealtimeDenied)
}

fn on_error(stopped: &WakeFlag) -> impl FnMut(cpal::Error) + Send + 'static {
    let stopped = stopped.clone();
    move |error| {
        if is_fatal(&error) {
            stopped.raise();
        }
    }
}

pub fn start(shared: &Arc<Shared>, settings: &Settings, stopped: &WakeFlag) -> Result<Audio> {
    let (host, mut problems) = (cpal::default_host(), Vec::new());
    let chosen = choose("audio output", settings.output.as_deref(), outputs, &mut problems);
    let device = chosen.or_else(|| host.default_output_device());
    let usable = device.and_then(|device| Some((device.default_output_config().ok()?, device)));
    let (usual, device) = usable.context("no audio output device was found, or it is in use")?;
    let rate = SampleRate::new(usual.sample_rate().into())?;

    let mut keyboards = Keyboards::new();
    problems.extend(keyboards.connect(settings.midi.as_deref()).err());
    let mut capture = None;
    if shared.entry() == Entry::Effect {
        let chosen = choose("audio input", settings.input.as_deref(), inputs, &mut problems);
        let device = chosen
            .or_else(|| host.default_input_device())
            .context("no audio input device was found");
        let opened = device
            .and_then(|device| listen(&device, usual.sample_rate(), settings.period, stopped));
        capture = opened.map_err(|error| problems.push(error)).ok();
    }

    let opened = open(&usual, settings.period, |config| {
        let input = capture.as_ref().map_or_else(|| bridge().1, |(_, outlet)| outlet.clone());
        let player = OutputCallback {
            processor: Processor::new(shared.clone(), rate),
            input,
            midi: keyboards.messages(),
        };
        with_format!(usual.sample_format(), play(&device, config, player, stopped))
    });
    let (stream, period) = opened.with_context(|| format!("cannot play on {}", name(&device)))?;
    Ok(Audio {
        summary: summary(&name(&device), rate, period),
        problems,
        _open: Box::new((stream, capture, keyboards)),
    })
}

/// Opens an input at the output's rate.
fn listen(device: &Device, rate: u32, period: u32, stopped: &WakeFlag) -> Result<(Stream, Outlet)> {
    let usual = device
        .default_input_config()
        .context("no audio input device was found, or it is in use")?;
    let usual = SupportedStreamConfig::new(
        usual.channels(),
        rate,
        *usual.buffer_size(),
        usual.sample_format(),
    );
    let (inlet, outlet) = bridge();
    let inlet = Arc::new(inlet);
    let opened = open(&usual, period, |config| {
        with_format!(usual.sample_format(), record(device, config, inlet.clone(), stopped))
    });
    let (stream, _) = opened
        .with_context(|| format!("cannot listen to {} at the output's {rate} Hz", name(device)))?;
    Ok((stream, outlet))
}

/// Takes the first two channels, or the only one twice.
fn record<T: SizedSample>(
    device: &Device,
    config: StreamConfig,
    inlet: Arc<Inlet>,
    stopped: &WakeFlag,
) -> Result<Stream>
where
    f32: FromSample<T>,
{
    let channels = usize::from(config.channels);
    let callback = move |samples: &[T], _: &_| {
        let frames = samples.chunks_exact(channels);
        inlet.push(frames.map(|frame| [frame[0], frame[1 % channels]].map(f32::from_sample)));
    };
    Ok(device.build_input_stream(config, callback, on_error(stopped), None)?)
}

struct OutputCallback {
    processor: Processor,
    input: Outlet,
    midi: Receiver<Received>,
}

fn play<T: SizedSample + FromSample<f32>>(
    device: &Device,
    config: StreamConfig,
    player: OutputCallback,
    stopped: &WakeFlag,
) -> Result<Stream> {
    const STRIDE: usize = 256;
    let OutputCallback { mut processor, mut input, midi } = player;
    let channels = usize::from(config.channels);
    let callback = move |samples: &mut [T], _: &_| {
        processor.begin(&Transport::default());
        midi.try_iter().for_each(|message| message.play(&mut processor));
        let mut input = input.block(samples.len() / channels);
        for samples in samples.chunks_mut(STRIDE * channels) {
            let (length, [mut left, mut right]) = (samples.len() / channels, [[0.0; STRIDE]; 2]);
            for (index, frame) in (0..length).zip(&mut input) {
                [left[index], right[index]] = frame;
            }
            processor.render(&mut left[..length], &mut right[..length]);
            for (frame, (left, right)) in
                samples.chunks_exact_mut(channels).zip(left.into_iter().zip(right))
            {
                let sides = if channels == 1 { [(left + right) / 2.0, 0.0] } else { [left, right] };
                for (channel, sample) in frame.iter_mut().enumerate() {
                    // Just under 1, which a 24-bit word cannot hold.
                    *sample = T::from_sample(
                        sides.get(channel).map_or(0.0, |side| side.clamp(-1.0, 0.999_999_9)),
                    );
                }
            }
        }
        processor.end();
    };
    Ok(device.build_output_stream(config, callback, on_error(stopped), None)?)
}
