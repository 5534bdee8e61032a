//! An instance: its life, buses, state and processing.

use std::any::Any;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, Mutex};
use std::thread;

use gatefold_dsp::Entry;
use nice_plug::prelude::AudioIOLayout;
use try_lock::{Locked, TryLock};
use vst3::Steinberg::Vst::IProcessContextRequirements_::Flags_ as Needs;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef};

use super::audio::{self, Audio};
use super::controller::Controller;
use super::text::wide;
use super::timer::Timer;
use super::{answer, fill};
use crate::buffers::{channel_counts, list};
use crate::entries::Identity;
use crate::guard::lock;
use crate::shared::Shared;
use crate::state;

const AUDIO: i32 = MediaTypes_::kAudio as i32;
const EVENTS: i32 = MediaTypes_::kEvent as i32;
const INPUT: i32 = BusDirections_::kInput as i32;
const OUTPUT: i32 = BusDirections_::kOutput as i32;
pub const FLOATS: i32 = SymbolicSampleSizes_::kSample32 as i32;
/// How often it looks for a change of latency, in milliseconds.
const TIMER_PERIOD: u32 = 100;
/// A thousand times a real state. A stream that is longer is not one of ours.
const LONGEST_STATE: usize = 1 << 24;

pub struct Component {
    identity: &'static Identity,
    pub controller: Arc<Controller>,
    factory_context: Option<ComPtr<FUnknown>>,
    /// A timer of either kind, which runs until it is dropped.
    timer: Mutex<Option<Box<dyn Any>>>,
    /// An index into the entry's layouts. Some hosts change it between two blocks.
    layout: AtomicUsize,
    audio: TryLock<Audio>,
    pub is_processing: AtomicBool,
    needs_reset: AtomicBool,
}

impl Class for Component {
    type Interfaces = (
        IComponent,
        IAudioProcessor,
        IProcessContextRequirements,
        IEditController,
        IMidiMapping,
        INoteExpressionController,
        INoteExpressionPhysicalUIMapping,
        IUnitInfo,
    );
}

impl Component {
    pub fn new(identity: &'static Identity, factory_context: Option<ComPtr<FUnknown>>) -> Self {
        let shared = Shared::new(identity.entry);
        Self {
            identity,
            audio: TryLock::new(Audio::new(shared.clone())),
            controller: Arc::new(Controller::new(shared)),
            factory_context,
            timer: None.into(),
            layout: 0.into(),
            is_processing: false.into(),
            needs_reset: false.into(),
        }
    }

    fn layout(&self) -> &AudioIOLayout {
        &self.identity.layouts[self.layout.load(Relaxed)]
    }

    /// The name and the number of channels of a bus, if there is such a one.
    fn bus(&self, media: i32, direction: i32, index: i32) -> Option<(&'static str, usize)> {
        let [inputs, outputs] = channel_counts(self.layout());
        match (media, direction, index) {
            (AUDIO, INPUT, 0) if inputs > 0 => Some(("Input", inputs)),
            (AUDIO, OUTPUT, 0) => Some(("Output", outputs)),
            (EVENTS, INPUT, 0) => Some(("Note Input", 16)),
            (EVENTS, OUTPUT, 0) if self.identity.entry == Entry::Shuffle => {
                Some(("Note Output", 16))
            }
            _ => None,
        }
    }

    fn start_timer(&self, context: Option<&ComPtr<FUnknown>>) -> Option<Box<dyn Any>> {
        let controller = Arc::downgrade(&self.controller);
        let tick = move || controller.upgrade().iter().for_each(|it| it.tick());
        let mut hosts = [context, self.factory_context.as_ref()].into_iter();
        if let Some(timer) = hosts.find_map(|host| Timer::start(host, TIMER_PERIOD, tick.clone())) {
            return Some(Box::new(timer));
        }
        #[cfg(target_os = "linux")]
        if self.controller.is_ardour.load(Relaxed) {
            return Some(Box::new(super::glib::GlibTimer::start(TIMER_PERIOD, tick)?));
        }
        None
    }

    /// For activation, which may wait for a block that should not be running.
    fn wait_for_block(&self) -> Locked<'_, Audio> {
        loop {
            match self.audio.try_lock() {
                Some(audio) => return audio,
                None => thread::yield_now(),
            }
        }
    }
}

fn is_ardour(context: Option<&ComPtr<FUnknown>>) -> bool {
    let mut name = [0; 128];
    if let Some(host) = context.and_then(ComPtr::cast::<IHostApplication>) {
        unsafe { host.getName(&mut name) };
    }
    let name = String::from_utf16_lossy(&name);
    ["Ardour", "Mixbus", "LiveTrax"].iter().any(|program| name.starts_with(program))
}

impl IPluginBaseTrait for Component {
    /// A host may call this twice, for the processor and for the controller.
    unsafe fn initialize(&self, context: *mut FUnknown) -> tresult {
        answer(|| {
            let context = unsafe { ComRef::from_raw(context) }.map(|it| it.to_com_ptr());
            self.controller.claim_thread();
            self.controller.is_ardour.fetch_or(is_ardour(context.as_ref()), Relaxed);
            if lock(&self.timer).is_none() {
                *lock(&self.timer) = self.start_timer(context.as_ref());
            }
            Some(kResultOk)
        })
    }

    unsafe fn terminate(&self) -> tresult {
        answer(|| {
            self.controller.set_handler(None);
            lock(&self.timer).take();
            Some(kResultOk)
        })
    }
}

impl IComponentTrait for Component {
    unsafe fn getControllerClassId(&self, _: *mut TUID) -> tresult {
        kNoInterface
    }

    unsafe fn setIoMode(&self, _: IoMode) -> tresult {
        kResultOk
    }

    unsafe fn getBusCount(&self, media: MediaType, direction: BusDirection) -> i32 {
        self.bus(media, direction, 0).is_some().into()
    }

    unsafe fn getBusInfo(
        &self,
        media: MediaType,
        direction: BusDirection,
        index: i32,
        info: *mut BusInfo,
    ) -> tresult {
        let describe = |(name, channels)| BusInfo {
            mediaType: media,
            direction,
            channelCount: channels as i32,
            name: wide(name),
            busType: BusTypes_::kMain as i32,
            flags: BusInfo_::BusFlags_::kDefaultActive as u32,
        };
        unsafe { fill(info, || self.bus(media, direction, index).map(describe)) }
    }

    /// A channel that goes in comes out under the same number.
    unsafe fn getRoutingInfo(&self, input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult {
        let Some(&route) = (unsafe { input.as_ref() }) else { return kInvalidArgument };
        let has = |direction| self.bus(route.mediaType, direction, route.busIndex).is_some();
        if has(INPUT) && has(OUTPUT) {
            unsafe { fill(output, || Some(route)) }
        } else {
            kResultFalse
        }
    }

    /// A block shows by its buffers which buses are in use.
    unsafe fn activateBus(
        &self,
        media: MediaType,
        way: BusDirection,
        index: i32,
        _: TBool,
    ) -> tresult {
        answer(|| self.bus(media, way, index).and(Some(kResultOk)))
    }

    unsafe fn setActive(&self, is_active: TBool) -> tresult {
        answer(|| {
            let mut audio = self.wait_for_block();
            if is_active == 0 {
                self.is_processing.store(false, Relaxed);
                audio.deactivate();
            } else if !audio.activate() {
                return Some(kResultFalse);
            }
            Some(kResultOk)
        })
    }

    unsafe fn setState(&self, stream: *mut IBStream) -> tresult {
        answer(|| {
            let (stream, mut bytes) = (unsafe { ComRef::from_raw(stream) }?, Vec::new());
            let mut piece = [0_u8; 4096];
            while bytes.len() < LONGEST_STATE {
                // Hosts differ in what they return at the end, but not in the count.
                let mut count = 0;
                unsafe { stream.read(piece.as_mut_ptr().cast(), piece.len() as i32, &mut count) };
                match piece.get(..count as usize) {
                    Some([]) | None => break,
                    Some(read) => bytes.extend_from_slice(read),
                }
            }
            let Ok(saved) = serde_json::from_slice(&bytes) else {
                state::refuse(&self.controller.shared, "they are damaged");
                return Some(kResultFalse);
            };
            self.controller.load(saved);
            Some(kResultOk)
        })
    }

    unsafe fn getState(&self, stream: *mut IBStream) -> tresult {
        answer(|| {
            let stream = unsafe { ComRef::from_raw(stream) }?;
            let mut bytes = serde_json::to_vec(&state::save(&self.controller.shared)).ok()?;
            let mut rest = &mut bytes[..];
            while !rest.is_empty() {
                // A host that gives no count has taken it all.
                let mut count = rest.len() as i32;
                let result = unsafe { stream.write(rest.as_mut_ptr().cast(), count, &mut count) };
                match rest.get_mut(count as usize..) {
                    Some(later) if result == kResultOk && count > 0 => rest = later,
                    _ => return Some(kResultFalse),
                }
            }
            Some(kResultOk)
        })
    }
}

impl IAudioProcessorTrait for Component {
    unsafe fn setBusArrangements(
        &self,
        inputs: *mut SpeakerArrangement,
        input_count: i32,
        outputs: *mut SpeakerArrangement,
        output_count: i32,
    ) -> tresult {
        let channels = |buses, count: i32| match unsafe { list(buses, count.try_into().ok()?) } {
            [] => Some(0),
            [speakers] => Some(SpeakerArrangement::count_ones(*speakers) as usize),
            _ => None,
        };
        let asked = [channels(inputs, input_count), channels(outputs, output_count)];
        let mut layouts = self.identity.layouts.iter();
        let index = layouts.position(|layout| channel_counts(layout).map(Some) == asked);
        index
            .inspect(|index| self.layout.store(*index, Relaxed))
            .map_or(kResultFalse, |_| kResultOk)
    }

    unsafe fn getBusArrangement(
        &self,
        direction: BusDirection,
        index: i32,
        speakers: *mut SpeakerArrangement,
    ) -> tresult {
        let arrange = |(_, count)| if count == 1 { SpeakerArr::kMono } else { SpeakerArr::kStereo };
        unsafe { fill(speakers, || self.bus(AUDIO, direction, index).map(arrange)) }
    }

    unsafe fn canProcessSampleSize(&self, size: i32) -> tresult {
        if size == FLOATS { kResultOk } else { kResultFalse }
    }

    unsafe fn getLatencySamples(&self) -> u32 {
        self.controller.latency()
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        answer(|| {
            let setup = unsafe { setup.as_ref() }?;
            if setup.symbolicSampleSize != FLOATS {
                return Some(kResultFalse);
            }
            let (hz, longest) = (setup.sampleRate as f32, setup.maxSamplesPerBlock.max(0));
            self.wait_for_block().set_up(hz, longest as usize);
            self.controller.set_rate(hz);
            Some(kResultOk)
        })
    }

    /// Hosts also use it to clear a plugin's sound.
    unsafe fn setProcessing(&self, is_processing: TBool) -> tresult {
        self.is_processing.store(is_processing != 0, Relaxed);
        self.needs_reset.fetch_or(is_processing != 0, Relaxed);
        kResultOk
    }

    unsafe fn process(&self, block: *mut ProcessData) -> tresult {
        let play = || unsafe {
            let block = block.as_ref()?;
            let has_played = self.audio.try_lock().is_some_and(|mut audio| {
                self.controller.must_wait.store(false, Relaxed);
                if self.needs_reset.swap(false, Relaxed) {
                    audio.reset();
                }
                audio.process(block, self.layout(), &self.controller)
            });
            audio::finish_outputs(block, has_played);
            Some(if has_played { kResultOk } else { kResultFalse })
        };
        // A debug build aborts if this allocates.
        answer(|| nice_assert_no_alloc::assert_no_alloc(play))
    }

    /// Many hosts ask once, before the first block, and no call tells them of a change.
    /// They hear that it is endless, which stays safe whatever the user switches on.
    unsafe fn getTailSamples(&self) -> u32 {
        let has_run = !self.needs_reset.load(Relaxed);
        if has_run { self.controller.shared.tail.load(Relaxed) } else { kInfiniteTail }
    }
}

impl IProcessContextRequirementsTrait for Component {
    unsafe fn getProcessContextRequirements(&self) -> u32 {
        let position = Needs::kNeedProjectTimeMusic | Needs::kNeedBarPositionMusic;
        let metre = Needs::kNeedTempo | Needs::kNeedTimeSignature;
        (position | metre | Needs::kNeedCycleMusic | Needs::kNeedTransportState) as u32
    }
}
