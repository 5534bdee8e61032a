//! The framework's note ports, which here take MPE too.

use clap_sys::ext::note_ports::*;
use clap_sys::plugin::clap_plugin;

use super::front::with;

pub static EXTENSION: clap_plugin_note_ports =
    clap_plugin_note_ports { count: Some(count), get: Some(get) };

unsafe extern "C" fn count(plugin: *const clap_plugin, is_input: bool) -> u32 {
    unsafe { with(plugin, |front| Some(front.note_ports?.count?(plugin, is_input))) }
}

unsafe extern "C" fn get(
    plugin: *const clap_plugin,
    index: u32,
    is_input: bool,
    info: *mut clap_note_port_info,
) -> bool {
    unsafe {
        with(plugin, |front| {
            front.note_ports?.get?(plugin, index, is_input, info).then_some(())?;
            info.as_mut()?.supported_dialects |= CLAP_NOTE_DIALECT_MIDI_MPE;
            Some(true)
        })
    }
}
