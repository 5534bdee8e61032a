//! The VST3 plugin. One object is both the processor and its controller.
//!
//! ```text
//! factory ── component ─┬─ audio ── events         the audio thread
//!                       ├─ params, units, expression
//!                       └─ controller ── view       the host's UI thread
//!                               └─ timer ──┘
//! ```
//!
//! SAFETY, throughout: a host passes pointers that are null or valid for the call.
#![allow(non_snake_case, reason = "the names are VST3's")]
#![allow(clippy::unnecessary_cast, reason = "VST3's enumerations are signed only on Windows")]

mod audio;
mod component;
mod controller;
mod events;
mod expression;
mod factory;
#[cfg(target_os = "linux")]
mod glib;
mod params;
mod text;
mod timer;
mod units;
mod view;

use std::ffi::c_void;

use vst3::ComWrapper;
use vst3::Steinberg::{IPluginFactory, kInternalError, kInvalidArgument, kResultOk, tresult};

use crate::clap::start_log;
use crate::guard::guard;

/// Answers a host with what `work` gives. `None` stands for a bad argument.
fn answer(work: impl FnOnce() -> Option<tresult>) -> tresult {
    guard(work).map_or(kInternalError, |result| result.unwrap_or(kInvalidArgument))
}

/// Answers a host by writing what `work` gives to `place`, which may be uninitialised.
unsafe fn fill<T>(place: *mut T, work: impl FnOnce() -> Option<T>) -> tresult {
    answer(|| {
        let value = work().filter(|_| !place.is_null())?;
        unsafe { place.write_unaligned(value) };
        Some(kResultOk)
    })
}

#[unsafe(no_mangle)]
extern "system" fn GetPluginFactory() -> *mut c_void {
    start_log();
    let factory = ComWrapper::new(factory::Factory::default()).to_com_ptr::<IPluginFactory>();
    factory.map(|factory| factory.into_raw().cast()).unwrap_or_default()
}

/// The functions by which a system's hosts start and end a module. They have nothing to do.
macro_rules! module {
    ($abi:literal, $start:ident($($handle:ty)?), $end:ident) => {
        #[unsafe(no_mangle)]
        extern $abi fn $start($(_: $handle)?) -> bool {
            true
        }

        #[unsafe(no_mangle)]
        extern $abi fn $end() -> bool {
            true
        }
    };
}

#[cfg(target_os = "linux")]
module!("C", ModuleEntry(*mut c_void), ModuleExit);
#[cfg(target_os = "macos")]
module!("C", bundleEntry(*mut c_void), bundleExit);
#[cfg(windows)]
module!("system", InitDll(), ExitDll);
