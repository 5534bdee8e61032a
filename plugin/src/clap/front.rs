//! The plugin that a CLAP host sees.
//!
//! It is a copy of the wrapper's table of functions, with ours in some places. Each of
//! the wrapper's finds its instance by `plugin_data`, so it works with either table.

use std::cell::RefCell;
use std::ffi::{CStr, c_char, c_void};
use std::rc::Rc;
use std::sync::atomic::Ordering;
use std::sync::{Arc, OnceLock, mpsc};
use std::{mem, ptr, thread};

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::events::{clap_input_events, clap_output_events};
use clap_sys::ext::audio_ports::{CLAP_EXT_AUDIO_PORTS, clap_plugin_audio_ports};
use clap_sys::ext::gui::CLAP_EXT_GUI;
use clap_sys::ext::note_ports::{CLAP_EXT_NOTE_PORTS, clap_plugin_note_ports};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, clap_param_info, clap_plugin_params};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_plugin_state};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::ext::timer_support::CLAP_EXT_TIMER_SUPPORT;
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use clap_sys::process::{
    CLAP_PROCESS_CONTINUE, CLAP_PROCESS_ERROR, clap_process, clap_process_status,
};
use clap_sys::stream::clap_istream;
use nice_plug::prelude::{AudioIOLayout, NonZeroU32, PluginApi};
use nice_plug::wrapper::clap::Wrapper;
use try_lock::{Locked, TryLock};

use super::framework::Gatefold;
use super::gestures::Gestures;
use super::gui::{self, View};
use super::host::Host;
use super::input::Input;
use super::{is, note_ports};
use crate::buffers::{Buffers, Bus, list};
use crate::editor::{self, Editor, Embedded};
use crate::guard::guard;
use crate::shared::Shared;

struct Active {
    layout: AudioIOLayout,
    buffers: Buffers,
}

/// Some of the wrapper's functions. Its tables are public, but not its functions.
struct Inner {
    plugin: clap_plugin,
    ports: clap_plugin_audio_ports,
    params: clap_plugin_params,
    state: clap_plugin_state,
}

#[repr(C)]
pub struct Front {
    /// First, so that its address is the front's.
    plugin: clap_plugin,
    params: clap_plugin_params,
    state: clap_plugin_state,
    inner: Inner,
    /// The wrapper's.
    pub note_ports: Option<clap_plugin_note_ports>,
    raw_host: &'static clap_host,
    pub host: OnceLock<Host>,
    shared: Arc<Shared>,
    /// Held during a block or a flush, since the wrapper panics if two overlap.
    active: TryLock<Option<Active>>,
    gestures: Gestures,
    pub editor: Editor,
    /// Only the main thread touches it.
    pub view: RefCell<Option<View>>,
}

/// Runs `work` on the front behind `plugin`. A panic or a missing function gives the default.
///
/// # Safety
/// `plugin` is null, or came from [`Front::create`] and has not been destroyed.
pub unsafe fn with<T: Default>(
    plugin: *const clap_plugin,
    work: impl FnOnce(&Front) -> Option<T>,
) -> T {
    // SAFETY: the caller sees to it.
    let front = unsafe { plugin.cast::<Front>().as_ref() };
    guard(|| work(front?)).flatten().unwrap_or_default()
}

/// # Safety
/// `T` is the table of the extension `id`.
unsafe fn extension<T: Copy>(plugin: &clap_plugin, id: &CStr) -> Option<T> {
    // SAFETY: the caller sees to it.
    unsafe { plugin.get_extension?(plugin, id.as_ptr()).cast::<T>().as_ref().copied() }
}

impl Front {
    /// # Safety
    /// `host` is null, or outlives the plugin.
    pub unsafe fn create<const INDEX: usize>(host: *const clap_host) -> Option<*const clap_plugin> {
        // SAFETY: the caller sees to it.
        let raw_host = unsafe { host.as_ref() }?;
        // The wrapper calls these without looking.
        raw_host.get_extension.and(raw_host.request_restart).and(raw_host.request_callback)?;
        // SAFETY: as above.
        let wrapper = unsafe { Wrapper::<Gatefold<INDEX>>::new(host) };
        let (sender, receiver) = mpsc::channel();
        wrapper.task_executor.lock()(sender);
        let (shared, plugin) = (receiver.try_recv().ok()?, *wrapper.clap_plugin.borrow());
        // SAFETY: each ID comes with its own type.
        let inner = unsafe {
            Inner {
                ports: extension(&plugin, CLAP_EXT_AUDIO_PORTS)?,
                params: extension(&plugin, CLAP_EXT_PARAMS)?,
                state: extension(&plugin, CLAP_EXT_STATE)?,
                plugin,
            }
        };
        let front = Box::new(Self {
            plugin: clap_plugin {
                init: Some(init),
                destroy: Some(destroy),
                activate: Some(activate),
                deactivate: Some(deactivate),
                process: Some(process),
                get_extension: Some(get_extension),
                on_main_thread: Some(on_main_thread),
                ..plugin
            },
            params: clap_plugin_params {
                get_info: Some(get_info),
                flush: Some(flush),
                ..inner.params
            },
            state: clap_plugin_state { load: Some(load), ..inner.state },
            // SAFETY: the ID comes with its own type.
            note_ports: unsafe { extension(&plugin, CLAP_EXT_NOTE_PORTS) },
            inner,
            raw_host,
            host: OnceLock::new(),
            editor: Editor::new(shared.clone(), PluginApi::Clap),
            shared,
            active: TryLock::new(None),
            gestures: Gestures::new(),
            view: None.into(),
        });
        // The wrapper's `destroy` takes this reference back.
        mem::forget(wrapper);
        Some(Box::into_raw(front).cast())
    }

    pub fn view(&self) -> Option<Rc<Embedded>> {
        self.view.borrow().as_ref().map(|view| view.embedded.clone())
    }

    /// Whether the user has hold of the parameter with this ID.
    pub fn is_held(&self, id: u32) -> bool {
        self.shared.index_of(id).is_some_and(|index| self.editor.edits.holds(index))
    }

    fn tail(&self) -> u32 {
        self.shared.tail.load(Ordering::Relaxed)
    }

    /// Passes on what the editor has for the host. On the main thread.
    pub fn serve(&self) {
        let Some(host) = self.host.get() else { return };
        if self.shared.dirty.swap(false, Ordering::Relaxed) {
            host.mark_dirty();
        }
        self.gestures.collect(&self.editor.edits, host);
        if let Some(view) = self.view() {
            view.serve(|size| host.request_resize(size));
        }
    }

    /// For the main thread, which may wait for a block that should not be running.
    fn wait_for_block(&self) -> Locked<'_, Option<Active>> {
        loop {
            match self.active.try_lock() {
                Some(active) => return active,
                None => thread::yield_now(),
            }
        }
    }

    /// The layout that the host has selected.
    fn layout(&self) -> AudioIOLayout {
        let (plugin, ports) = (&self.plugin, self.inner.ports);
        // SAFETY: these are the wrapper's own functions, and zeros are a valid port.
        let channels = |is_input| unsafe {
            let mut port = mem::zeroed();
            let exists = ports.count?(plugin, is_input) > 0;
            (exists && ports.get?(plugin, 0, is_input, &mut port))
                .then(|| NonZeroU32::new(port.channel_count))?
        };
        AudioIOLayout {
            main_input_channels: channels(true),
            main_output_channels: channels(false),
            ..AudioIOLayout::const_default()
        }
    }

    /// # Safety
    /// `output` is null or the host's list.
    unsafe fn deliver_gestures(&self, output: *const clap_output_events) {
        // SAFETY: the caller sees to it.
        if let (Some(output), Some(host)) = (unsafe { output.as_ref() }, self.host.get()) {
            self.gestures.deliver(output, &self.shared.host_params, &self.editor.edits, host);
        }
    }

    /// # Safety
    /// `input` is null or the host's list, and the caller holds `active`.
    unsafe fn take_params(&self, input: *const clap_input_events) -> Option<()> {
        // SAFETY: the caller sees to it.
        unsafe {
            let input = Input::new(input.as_ref(), 0, self);
            self.inner.params.flush?(&self.plugin, &input.list(), ptr::null());
        }
        Some(())
    }

    /// Has the wrapper play a block in `channels`, which hold the input.
    ///
    /// # Safety
    /// `block` is the host's, and the caller holds `active`.
    unsafe fn play(&self, block: &clap_process, channels: &mut [&mut [f32]]) -> Option<i32> {
        let frames_count = channels.first()?.len() as u32;
        let mut pointers =
            [0, 1].map(|side| channels.get_mut(side).map_or(ptr::null_mut(), |it| it.as_mut_ptr()));
        // SAFETY: the caller sees to it, and the rest lives until the wrapper returns.
        unsafe {
            if frames_count == 0 {
                return self.take_params(block.in_events).map(|()| CLAP_PROCESS_CONTINUE);
            }
            let input = Input::new(block.in_events.as_ref(), frames_count, self);
            let (data32, channel_count) = (pointers.as_mut_ptr(), channels.len() as u32);
            let mut output = clap_audio_buffer { data32, channel_count, ..mem::zeroed() };
            let out_events = block.out_events.as_ref().filter(|list| list.try_push.is_some());
            let checked = clap_process {
                frames_count,
                audio_inputs: ptr::null(),
                audio_inputs_count: 0,
                audio_outputs: &raw mut output,
                audio_outputs_count: 1,
                in_events: &input.list(),
                out_events: out_events.map_or(ptr::null(), ptr::from_ref),
                ..*block
            };
            Some(self.inner.plugin.process?(&self.plugin, &checked))
        }
    }
}

// SAFETY, for all that follow: the host passes the plugin that it was given, and pointers
// that are null or valid for the call.

unsafe extern "C" fn init(plugin: *const clap_plugin) -> bool {
    unsafe {
        with(plugin, |front| {
            front.host.get_or_init(|| Host::new(front.raw_host));
            Some(front.inner.plugin.init?(plugin))
        })
    }
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    if !plugin.is_null() {
        guard(|| unsafe {
            let front = Box::from_raw(plugin.cast::<Front>().cast_mut());
            let inner = front.inner.plugin;
            drop(front);
            inner.destroy.map(|destroy| destroy(&inner))
        });
    }
}

unsafe extern "C" fn activate(plugin: *const clap_plugin, hz: f64, least: u32, most: u32) -> bool {
    unsafe {
        with(plugin, |front| {
            *front.wait_for_block() = None;
            front.inner.plugin.activate?(plugin, hz, least, most).then_some(())?;
            let active = Active { layout: front.layout(), buffers: Buffers::new(most as usize) };
            *front.wait_for_block() = Some(active);
            Some(true)
        })
    }
}

unsafe extern "C" fn deactivate(plugin: *const clap_plugin) {
    unsafe {
        with(plugin, |front| {
            *front.wait_for_block() = None;
            front.inner.plugin.deactivate.map(|deactivate| deactivate(plugin))
        });
    }
}

unsafe extern "C" fn process(
    plugin: *const clap_plugin,
    block: *const clap_process,
) -> clap_process_status {
    const { assert!(CLAP_PROCESS_ERROR == 0, "`with` gives 0 if it fails") };
    let play = |front: &Front| unsafe {
        let block = block.as_ref()?;
        let frames = block.frames_count as usize;
        let bus = |port: &clap_audio_buffer| Bus::new(port.data32, port.channel_count as usize);
        let inputs = list(block.audio_inputs, block.audio_inputs_count as usize);
        let outputs = list(block.audio_outputs, block.audio_outputs_count as usize);
        let buses = [inputs, outputs].map(|ports| ports.first().map(bus).unwrap_or_default());
        let (mut active, tail) = (front.active.try_lock(), front.tail());
        let status = active.as_deref_mut().and_then(Option::as_mut).and_then(|active| {
            front.deliver_gestures(block.out_events);
            let play = |channels: &mut [&mut [f32]]| front.play(block, channels);
            active.buffers.with_channels(&active.layout, buses, frames, play)
        });
        let played = usize::from(status.is_some_and(|status| status != CLAP_PROCESS_ERROR));
        outputs.iter().skip(played).for_each(|port| bus(port).clear(frames, &[]));
        for port in 0..outputs.len() {
            (*block.audio_outputs.add(port)).constant_mask = 0;
        }
        if front.tail() != tail {
            front.host.get()?.tail_changed();
        }
        status
    };
    unsafe { with(plugin, play) }
}

unsafe extern "C" fn tail(plugin: *const clap_plugin) -> u32 {
    unsafe { with(plugin, |front| Some(front.tail())) }
}

unsafe extern "C" fn get_extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(tail) };
    unsafe {
        with(plugin, |front| {
            Some(if is(id, CLAP_EXT_PARAMS) {
                (&raw const front.params).cast()
            } else if is(id, CLAP_EXT_STATE) {
                (&raw const front.state).cast()
            } else if is(id, CLAP_EXT_NOTE_PORTS) {
                (&raw const note_ports::EXTENSION).cast()
            } else if is(id, CLAP_EXT_TAIL) {
                (&raw const TAIL).cast()
            } else if is(id, CLAP_EXT_GUI) && editor::is_supported() {
                (&raw const gui::EXTENSION).cast()
            } else if is(id, CLAP_EXT_TIMER_SUPPORT) {
                (&raw const gui::TIMER).cast()
            } else {
                front.inner.plugin.get_extension?(plugin, id)
            })
        })
    }
}

unsafe extern "C" fn on_main_thread(plugin: *const clap_plugin) {
    unsafe {
        with(plugin, |front| {
            front.serve();
            front.inner.plugin.on_main_thread.map(|on_main_thread| on_main_thread(plugin))
        });
    }
}

/// The wrapper panics on the index just past the last.
unsafe extern "C" fn get_info(
    plugin: *const clap_plugin,
    index: u32,
    info: *mut clap_param_info,
) -> bool {
    unsafe {
        with(plugin, |front| {
            front.shared.host_params.get(index as usize)?;
            Some(front.inner.params.get_info?(plugin, index, info))
        })
    }
}

unsafe extern "C" fn flush(
    plugin: *const clap_plugin,
    input: *const clap_input_events,
    output: *const clap_output_events,
) {
    unsafe {
        with(plugin, |front| {
            let _active = front.active.try_lock()?;
            front.deliver_gestures(output);
            front.take_params(input)
        });
    }
}

/// The wrapper sets the parameters one by one, while blocks may run.
unsafe extern "C" fn load(plugin: *const clap_plugin, stream: *const clap_istream) -> bool {
    unsafe {
        with(plugin, |front| {
            let load = stream.as_ref()?.read.and(front.inner.state.load)?;
            Some(front.shared.values.together(|| load(plugin, stream)))
        })
    }
}
