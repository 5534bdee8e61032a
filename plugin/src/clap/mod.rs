//! The CLAP plugin: the framework's wrapper, behind a front of our own.
//!
//! ```text
//! host ── front ─┬─ input ── the framework's wrapper ── framework ── instance
//!                ├─ gestures
//!                └─ gui
//! ```
//!
//! A panic inside the wrapper cannot be caught, so the front passes it only what it can take.

mod framework;
mod front;
mod gestures;
mod gui;
mod host;
mod input;
mod note_ports;

use std::ffi::{CStr, c_char, c_void};
use std::ptr;
use std::sync::LazyLock;

use clap_sys::entry::clap_plugin_entry;
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::version::CLAP_VERSION;
use nice_plug::wrapper::clap::PluginDescriptor;

use crate::guard::guard;
use framework::Gatefold;
use front::Front;

type Create = unsafe fn(*const clap_host) -> Option<*const clap_plugin>;

fn entry<const INDEX: usize>() -> (PluginDescriptor, Create) {
    (PluginDescriptor::for_plugin::<Gatefold<INDEX>>(), Front::create::<INDEX>)
}

static ENTRIES: LazyLock<[(PluginDescriptor, Create); 3]> =
    LazyLock::new(|| [entry::<0>(), entry::<1>(), entry::<2>()]);

/// Sends messages and panics to standard error, or to the file in `NICE_LOG`.
pub fn start_log() -> bool {
    guard(nice_plug::wrapper::setup_logger::<Gatefold<0>>);
    true
}

/// Whether a host's string, which may be null, is `wanted`.
///
/// # Safety
/// `text` is null or ends in a zero.
pub unsafe fn is(text: *const c_char, wanted: &CStr) -> bool {
    // SAFETY: the caller sees to it.
    !text.is_null() && unsafe { CStr::from_ptr(text) } == wanted
}

extern "C" fn init(_: *const c_char) -> bool {
    start_log()
}

extern "C" fn deinit() {}

unsafe extern "C" fn get_factory(id: *const c_char) -> *const c_void {
    static FACTORY: clap_plugin_factory = clap_plugin_factory {
        get_plugin_count: Some(count),
        get_plugin_descriptor: Some(describe),
        create_plugin: Some(create),
    };
    // SAFETY: the host passes a string.
    if unsafe { is(id, CLAP_PLUGIN_FACTORY_ID) } {
        (&raw const FACTORY).cast()
    } else {
        ptr::null()
    }
}

extern "C" fn count(_: *const clap_plugin_factory) -> u32 {
    guard(|| ENTRIES.len() as u32).unwrap_or(0)
}

extern "C" fn describe(_: *const clap_plugin_factory, index: u32) -> *const clap_plugin_descriptor {
    let entry = guard(|| ENTRIES.get(index as usize)).flatten();
    entry.map_or(ptr::null(), |(descriptor, _)| descriptor.clap_plugin_descriptor())
}

unsafe extern "C" fn create(
    _: *const clap_plugin_factory,
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    // SAFETY: the host passes a string, and outlives the plugin.
    let plugin = guard(|| unsafe {
        let (_, create) = ENTRIES.iter().find(|(descriptor, _)| is(id, descriptor.clap_id()))?;
        create(host)
    });
    plugin.flatten().unwrap_or_default()
}

#[unsafe(no_mangle)]
#[used]
static clap_entry: clap_plugin_entry = clap_plugin_entry {
    clap_version: CLAP_VERSION,
    init: Some(init),
    deinit: Some(deinit),
    get_factory: Some(get_factory),
};
