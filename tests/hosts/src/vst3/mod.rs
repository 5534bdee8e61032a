//! The VST3 host, on the `vst3` crate's bindings.

// The bindings keep the format's own names. Their enumerations are signed only on Windows.
#![allow(non_upper_case_globals, clippy::unnecessary_cast)]

mod callbacks;
mod events;
mod frame;
mod listing;
mod module;
mod processor;
mod stream;

use std::ffi::c_void;
use std::io::Cursor;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::{array, mem, ptr};

use gatefold_dsp::{Entry, Param};
use vst3::Steinberg::Vst::BusDirections_::{kInput, kOutput};
use vst3::Steinberg::Vst::MediaTypes_::{kAudio, kEvent};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper, Interface};

use self::callbacks::{Application, Handler, Relay};
use self::frame::{Frame, size_of};
pub use self::listing::vst3_listing;
use self::module::Module;
use self::processor::Vst3Processor;
use self::stream::Stream;
use crate::audio::{MAX_BLOCK, Processor};
use crate::calls::{Calls, lock};
use crate::clap_id;
use crate::instance::Instance;

const WINDOW_SYSTEM: FIDString = if cfg!(windows) {
    kPlatformTypeHWND
} else if cfg!(target_os = "macos") {
    kPlatformTypeNSView
} else {
    kPlatformTypeX11EmbedWindowID
};

/// The parameter that stands for each controller on each channel. Pressure and bend come last.
type Controllers = [[Option<u32>; 131]; 16];

/// One of an object's interfaces, for as long as `object` is held.
fn borrow<I: Interface, C: Class>(object: &ComWrapper<C>) -> *mut I {
    object.as_com_ref().expect("it has this interface").as_ptr()
}

fn rect_of([width, height]: [u32; 2]) -> ViewRect {
    ViewRect { left: 0, top: 0, right: width as i32, bottom: height as i32 }
}

fn controllers_of(mapping: &ComPtr<IMidiMapping>) -> Controllers {
    let assignment = |channel: usize, number: usize| {
        let mut id = 0;
        // SAFETY: there is a place for the ID.
        let result = unsafe {
            mapping.getMidiControllerAssignment(0, channel as i16, number as i16, &mut id)
        };
        (result == kResultOk).then_some(id)
    };
    array::from_fn(|channel| array::from_fn(|number| assignment(channel, number)))
}

/// The fields are released in this order, so the library outlives its objects.
pub struct Vst3Instance {
    view: Option<ComPtr<IPlugView>>,
    controller: ComPtr<IEditController>,
    processor: ComPtr<IAudioProcessor>,
    component: ComPtr<IComponent>,
    controllers: Arc<Controllers>,
    frame: ComWrapper<Frame>,
    handler: ComWrapper<Handler>,
    _application: ComWrapper<Application>,
    module: Arc<Module>,
}

// SAFETY, of each block below: the calls come on the main thread in the order that the format
// lays down, and each pointer outlives the plugin's use of it.
impl Vst3Instance {
    pub fn new(bundle: &Path, entry: Entry, calls: Arc<Calls>) -> Self {
        let module = Module::open(bundle);
        let (component, application) = (module.create(entry.name()), ComWrapper::new(Application));
        let context = borrow::<IHostApplication, _>(&application).cast();
        assert_eq!(unsafe { component.initialize(context) }, kResultOk, "it would not start");
        let controller: ComPtr<IEditController> = component.cast().expect("it is one object");
        let handler = ComWrapper::new(Handler { calls: calls.clone(), relay: Arc::default() });
        assert_eq!(unsafe { controller.setComponentHandler(borrow(&handler)) }, kResultOk);
        for [media, way] in
            [[kAudio, kInput], [kAudio, kOutput], [kEvent, kInput], [kEvent, kOutput]]
                .map(|bus| bus.map(|number| number as i32))
        {
            for index in 0..unsafe { component.getBusCount(media, way) } {
                assert_eq!(unsafe { component.activateBus(media, way, index, 1) }, kResultOk);
            }
        }
        Self {
            view: None,
            controllers: Arc::new(controllers_of(&controller.cast().expect("it takes MIDI"))),
            controller,
            processor: component.cast().expect("it processes audio"),
            component,
            frame: ComWrapper::new(Frame::new(calls)),
            handler,
            _application: application,
            module,
        }
    }

    fn relay(&self) -> &Relay {
        &self.handler.relay
    }

    fn view(&self) -> &ComPtr<IPlugView> {
        self.view.as_ref().expect("the editor was created")
    }
}

impl Instance for Vst3Instance {
    fn select_layout(&mut self, inputs: usize, outputs: usize) -> bool {
        let [mut input, mut output] = [inputs, outputs].map(|channels| match channels {
            1 => SpeakerArr::kMono,
            _ => (1 << channels) - 1,
        });
        let buses = i32::from(inputs > 0);
        unsafe { self.processor.setBusArrangements(&mut input, buses, &mut output, 1) == kResultOk }
    }

    fn activate(&mut self, rate: f64) -> Box<dyn Processor> {
        let mut setup = ProcessSetup {
            processMode: ProcessModes_::kRealtime as i32,
            symbolicSampleSize: SymbolicSampleSizes_::kSample32 as i32,
            maxSamplesPerBlock: MAX_BLOCK as i32,
            sampleRate: rate,
        };
        unsafe {
            assert_eq!(self.processor.setupProcessing(&mut setup), kResultOk);
            assert_eq!(self.component.setActive(1), kResultOk, "it would not activate");
            assert_eq!(self.processor.setProcessing(1), kResultOk);
        }
        Box::new(Vst3Processor {
            plugin: self.processor.clone(),
            relay: self.handler.relay.clone(),
            controllers: self.controllers.clone(),
            rate,
        })
    }

    fn deactivate(&mut self, _: Box<dyn Processor>) {
        unsafe {
            self.processor.setProcessing(0);
            assert_eq!(self.component.setActive(0), kResultOk);
        }
    }

    fn idle(&mut self) {
        let changes = mem::take(&mut *lock(&self.relay().to_controller));
        for (id, position) in changes {
            unsafe { self.controller.setParamNormalized(id, position) };
        }
        self.frame.serve();
    }

    fn latency(&mut self) -> u32 {
        unsafe { self.processor.getLatencySamples() }
    }

    fn position(&mut self, param: Param) -> f64 {
        unsafe { self.controller.getParamNormalized(clap_id(param).get()) }
    }

    fn save(&mut self) -> Vec<u8> {
        let stream = ComWrapper::new(Stream(Default::default()));
        assert_eq!(unsafe { self.component.getState(borrow(&stream)) }, kResultOk);
        lock(&stream.0).get_ref().clone()
    }

    fn load(&mut self, bytes: &[u8]) -> bool {
        lock(&self.relay().to_controller).clear();
        lock(&self.relay().to_processor).clear();
        let stream = || ComWrapper::new(Stream(Cursor::new(bytes.to_vec()).into()));
        unsafe {
            self.component.setState(borrow(&stream())) == kResultOk
                && self.controller.setComponentState(borrow(&stream())) == kResultOk
        }
    }

    fn create_editor(&mut self, scale: Option<f64>) {
        unsafe {
            let view = self.view.get_or_insert_with(|| {
                ComPtr::from_raw(self.controller.createView(ViewType::kEditor)).expect("it has one")
            });
            assert_eq!(view.isPlatformTypeSupported(WINDOW_SYSTEM), kResultOk);
            assert_eq!(view.setFrame(borrow(&self.frame)), kResultOk);
            if let Some((scale, view)) = scale.zip(view.cast::<IPlugViewContentScaleSupport>()) {
                // A plugin that asks the system for the scale may decline.
                view.setContentScaleFactor(scale as f32);
            }
        }
    }

    unsafe fn attach_editor(&mut self, parent: usize) {
        self.frame.is_attached.store(true, SeqCst);
        let result = unsafe { self.view().attached(parent as *mut c_void, WINDOW_SYSTEM) };
        assert_eq!(result, kResultOk, "the editor did not open");
    }

    /// A view shows itself when it is attached.
    fn show_editor(&mut self) {}

    fn editor_size(&mut self) -> [u32; 2] {
        let mut rect = rect_of([0; 2]);
        assert_eq!(unsafe { self.view().getSize(&mut rect) }, kResultOk);
        size_of(&rect)
    }

    fn adjust_size(&mut self, size: [u32; 2]) -> [u32; 2] {
        let mut rect = rect_of(size);
        unsafe { self.view().checkSizeConstraint(&mut rect) };
        size_of(&rect)
    }

    fn resize_editor(&mut self, size: [u32; 2]) {
        assert_eq!(unsafe { self.view().onSize(&mut rect_of(size)) }, kResultOk);
    }

    fn hide_editor(&mut self) {
        if self.frame.is_attached.swap(false, SeqCst) {
            assert_eq!(unsafe { self.view().removed() }, kResultOk);
        }
    }

    fn destroy_editor(&mut self) {
        self.hide_editor();
        if let Some(view) = self.view.take() {
            unsafe { view.setFrame(ptr::null_mut()) };
        }
    }
}

impl Drop for Vst3Instance {
    fn drop(&mut self) {
        self.destroy_editor();
        unsafe {
            self.controller.setComponentHandler(ptr::null_mut());
            self.component.terminate();
        }
        self.frame.require_no_handlers();
    }
}
