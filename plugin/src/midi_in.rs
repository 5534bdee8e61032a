//! The host's note events as MIDI messages.

use gatefold_dsp::Message;
use gatefold_dsp::midi::NoteExpression;
use nice_plug::midi::{Channel, Key, MidiResult, VoiceID};
use nice_plug::prelude::{NoteEvent, PluginApi};

/// What an event asks of the rack.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    Play(Message),
    /// Stops a note at once, which no MIDI message does.
    Choke {
        channel: u8,
        note: u8,
    },
}

/// The latest stroke of a key. It can be choked after its release too.
#[derive(Clone, Copy)]
struct Stroke {
    id: VoiceID,
    /// The releases that the key still needs.
    presses: u8,
}

/// The keys that have been struck and their IDs, by channel and note. A CLAP host may
/// release notes by ID alone, or all of a channel at once.
pub struct Keys(Box<[[Option<Stroke>; 128]; 16]>);

impl Keys {
    pub fn new() -> Self {
        Self(Box::new([[None; 128]; 16]))
    }

    pub fn clear(&mut self) {
        self.0.as_flattened_mut().fill(None);
    }

    /// Gives `obey` the commands that `event` stands for.
    pub fn translate(
        &mut self,
        event: NoteEvent<()>,
        api: PluginApi,
        mut obey: impl FnMut(Command),
    ) {
        use {Channel::Number as On, Key::Number as Note};
        if let Some((address, kind, value)) = expression(event) {
            return self.each(address, |channel, note, _| {
                let message = match kind {
                    Some(kind) => Message::expression(channel, note, kind, value.into()),
                    None => Some(Message::key_pressure(channel, note, seven_bits(value))),
                };
                message.into_iter().for_each(|message| obey(Command::Play(message)));
            });
        }
        let message =
            match event {
                // Only CLAP's own note events can strike a key at no velocity.
                NoteEvent::NoteOn {
                    channel: On(channel), key: Note(note), velocity: 0.0, ..
                } if api != PluginApi::Clap => Some(Message::note_off(channel, note)),
                NoteEvent::Choke { voice_id, channel, key, .. } => {
                    return self.end((voice_id, channel, key), true, obey);
                }
                NoteEvent::NoteOff { voice_id, channel, key, .. }
                    if channel.is_wildcard() || key.is_wildcard() =>
                {
                    return self.end((voice_id, channel, key), false, obey);
                }
                NoteEvent::NoteOn { key: Key::Wildcard, .. } => None,
                _ => match event.as_midi() {
                    Some(MidiResult::Basic(bytes)) => Message::from_bytes(&bytes),
                    _ => None,
                },
            };
        let Some(message) = message else { return };
        let keys = &mut self.0[usize::from(message.channel())];
        if let Some((note, _)) = message.pressed() {
            let stroke = &mut keys[usize::from(note)];
            let presses = stroke.map_or(0, |earlier| earlier.presses).saturating_add(1);
            *stroke = event.voice_id().map(|id| Stroke { id, presses });
        } else if let Some(stroke) =
            message.released().and_then(|it| keys[usize::from(it)].as_mut())
        {
            stroke.presses = stroke.presses.saturating_sub(1);
        }
        obey(Command::Play(message));
    }

    /// Releases the notes that are addressed, and chokes them or not.
    fn end(&mut self, address: Address, chokes: bool, mut obey: impl FnMut(Command)) {
        self.each(address, |channel, note, place| {
            let Some(stroke) = place else { return };
            // An ID names one stroke of a key, and a wildcard all of them.
            let count =
                if address.0.is_wildcard() { stroke.presses } else { stroke.presses.min(1) };
            stroke.presses -= count;
            (0..count).for_each(|_| obey(Command::Play(Message::note_off(channel, note))));
            if chokes {
                *place = None;
                obey(Command::Choke { channel, note });
            }
        });
    }

    /// Visits each key that is addressed.
    fn each(
        &mut self,
        (id, channel, key): Address,
        mut visit: impl FnMut(u8, u8, &mut Option<Stroke>),
    ) {
        // A note that was struck as plain MIDI has no ID to compare.
        let is_named = !channel.is_wildcard() && !key.is_wildcard();
        let among = |wanted: Option<u8>, end| {
            wanted.map_or(0..end, |only| only..end.min(only.saturating_add(1)))
        };
        for channel in among(channel.number(), 16) {
            for note in among(key.number(), 128) {
                let place = &mut self.0[usize::from(channel)][usize::from(note)];
                let is_meant = place.map_or(is_named, |stroke| {
                    id.is_wildcard() || stroke.id == id || is_named && stroke.id.is_wildcard()
                });
                if is_meant {
                    visit(channel, note, place);
                }
            }
        }
    }
}

/// Which notes an event is for.
type Address = (VoiceID, Channel, Key);

fn seven_bits(share: f32) -> u8 {
    (share.clamp(0.0, 1.0) * 127.0).round() as u8
}

/// A note expression's notes, its kind and its value. Pressure has no kind, since it is MIDI.
fn expression(event: NoteEvent<()>) -> Option<(Address, Option<NoteExpression>, f32)> {
    use NoteExpression::*;
    let (key, kind, value) = match event {
        NoteEvent::PolyPressure { key, pressure, .. } => (key, None, pressure),
        NoteEvent::PolyTuning { key, tuning, .. } => (key, Some(Tuning), tuning),
        NoteEvent::PolyVolume { key, gain, .. } => (key, Some(Volume), gain),
        NoteEvent::PolyPan { key, pan, .. } => (key, Some(Pan), (pan + 1.0) / 2.0),
        NoteEvent::PolyBrightness { key, brightness, .. } => (key, Some(Brightness), brightness),
        NoteEvent::PolyExpression { key, expression, .. } => (key, Some(Expression), expression),
        NoteEvent::PolyVibrato { key, vibrato, .. } => (key, Some(Vibrato), vibrato),
        _ => return None,
    };
    Some(((event.voice_id()?, event.channel()?, key), kind, value))
}

/// The event for a note expression, whose value is in CLAP's units.
pub fn expression_event(
    timing: u32,
    (voice_id, channel, key): Address,
    kind: NoteExpression,
    value: f32,
) -> NoteEvent<()> {
    macro_rules! event {
        ($variant:ident, $field:ident: $value:expr) => {
            NoteEvent::$variant { timing, voice_id, channel, key, $field: $value }
        };
    }
    match kind {
        NoteExpression::Tuning => event!(PolyTuning, tuning: value),
        NoteExpression::Volume => event!(PolyVolume, gain: value),
        NoteExpression::Pan => event!(PolyPan, pan: 2.0 * value - 1.0),
        NoteExpression::Brightness => event!(PolyBrightness, brightness: value),
        NoteExpression::Expression => event!(PolyExpression, expression: value),
        NoteExpression::Vibrato => event!(PolyVibrato, vibrato: value),
    }
}

/// A message as the event that a CLAP host is sent.
pub fn event_of(timing: u32, message: Message) -> Option<NoteEvent<()>> {
    let Some((note, kind, bits)) = message.expressed() else {
        return NoteEvent::from_midi(timing, message.bytes()).ok();
    };
    let address = (VoiceID::Wildcard, Channel::Number(message.channel()), Key::Number(note));
    Some(expression_event(timing, address, kind, NoteExpression::value_of(bits) as f32))
}
