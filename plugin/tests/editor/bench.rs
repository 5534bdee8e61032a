//! A panel, its processor, and a host that records gestures.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, LazyLock, Mutex};

use crossbeam_channel::Receiver;
use egui::{Event, Modifiers, PointerButton, Pos2, Rect, Vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use gatefold_dsp::{Entry, Message, Param, Patch, SampleRate, Transport};
use gatefold_engine::patch_file;
use gatefold_plugin::editor::{LEAST_SIZE, Panel, WantedKeys, install_theme};
use gatefold_plugin::feed::Packet;
use gatefold_plugin::{Processor, Shared};
use nice_plug::context::gui::{GuiContext, GuiContextInner};
use nice_plug::prelude::{ParamPtr, Params, PluginApi, PluginState};

pub const RATE: f64 = 48_000.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Call {
    Begin,
    Set,
    End,
}

struct Host {
    keys: HashMap<ParamPtr, String>,
    calls: Mutex<Vec<(String, Call)>>,
}

impl Host {
    fn record(&self, param: ParamPtr, call: Call) {
        self.calls.lock().unwrap().push((self.keys[&param].clone(), call));
    }
}

impl GuiContextInner for Host {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Clap
    }
    unsafe fn raw_begin_set_parameter(&self, param: ParamPtr) {
        self.record(param, Call::Begin);
    }
    unsafe fn raw_set_parameter_normalized(&self, param: ParamPtr, _: f32) {
        self.record(param, Call::Set);
    }
    unsafe fn raw_end_set_parameter(&self, param: ParamPtr) {
        self.record(param, Call::End);
    }
    fn get_state(&self) -> PluginState {
        panic!("the editor leaves state to the host")
    }
    fn set_state(&self, _: PluginState) {
        panic!("the editor leaves state to the host")
    }
    fn request_restart(&self) {}
}

/// The tests' own folder of user presets.
pub fn preset_folder() -> &'static Path {
    static FOLDER: LazyLock<std::path::PathBuf> = LazyLock::new(|| {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("editor-presets");
        let _ = std::fs::remove_dir_all(&folder);
        // SAFETY: every test comes here first, and only Rust code reads the environment.
        unsafe { std::env::set_var("GATEFOLD_PRESETS", &folder) };
        folder
    });
    &FOLDER
}

pub struct Bench {
    /// Its state is `None` once the window has closed.
    pub ui: Harness<'static, Option<Panel>>,
    pub shared: Arc<Shared>,
    packets: Receiver<Packet>,
    processor: Processor,
    pub transport: Transport,
    host: Arc<Host>,
}

impl Bench {
    pub fn new(entry: Entry, settings: &[&str]) -> Self {
        Self::with_memo(entry, settings, "")
    }

    pub fn with_memo(entry: Entry, settings: &[&str], memo: &str) -> Self {
        let shared = Shared::new(entry);
        let packets = shared.feed().connect(|| true, || ());
        Self::around(shared, packets, settings, memo)
    }

    pub fn around(
        shared: Arc<Shared>,
        packets: Receiver<Packet>,
        settings: &[&str],
        memo: &str,
    ) -> Self {
        preset_folder();
        let mut first = shared.patch();
        for setting in settings {
            patch_file::apply(&mut first, setting).unwrap();
        }
        let keys = shared.param_map().into_iter().map(|(key, param, _)| (param, key)).collect();
        let host = Arc::new(Host { keys, calls: Mutex::default() });
        let gui = GuiContext::new(host.clone());
        shared.load(&gui, &first);
        shared.set_memo(memo.to_owned());
        let panel = Panel::new(shared.clone(), gui, packets.clone());
        let builder = Harness::builder()
            .with_size(LEAST_SIZE)
            .with_step_dt(0.02)
            .with_context_setup(install_theme);
        let draw = |ui: &mut egui::Ui, panel: &mut Option<Panel>| {
            panel.iter_mut().for_each(|panel| panel.show(ui, None))
        };
        let processor = Processor::new(shared.clone(), SampleRate::new(RATE).unwrap());
        let ui = builder.build_ui_state(draw, Some(panel));
        let bench = Self { ui, shared, packets, processor, transport: Transport::default(), host };
        bench.calls();
        bench
    }

    /// Closes the window and opens another.
    pub fn reopen(&mut self) {
        *self.ui.state_mut() = None;
        let gui = GuiContext::new(self.host.clone());
        *self.ui.state_mut() = Some(Panel::new(self.shared.clone(), gui, self.packets.clone()));
        self.ui.run_steps(2);
    }

    pub fn wanted_keys(&self) -> WantedKeys {
        self.ui.state().as_ref().unwrap().wanted_keys(&self.ui.ctx)
    }

    /// Changes settings from outside, as automation does.
    pub fn set(&mut self, settings: &[&str]) {
        let mut patch = self.shared.patch();
        for setting in settings {
            patch_file::apply(&mut patch, setting).unwrap();
        }
        self.load(&patch);
    }

    pub fn load(&mut self, patch: &Patch) {
        self.shared.load(&GuiContext::new(self.host.clone()), patch);
        self.calls();
        self.ui.run_steps(2);
    }

    pub fn value(&self, key: &str) -> f64 {
        self.shared.value(Param::named(key))
    }

    /// What the host has been told since this was last asked.
    pub fn calls(&self) -> Vec<(String, Call)> {
        std::mem::take(&mut self.host.calls.lock().unwrap())
    }

    /// Asserts that the host has been told of one gesture, on `key`.
    #[track_caller]
    pub fn assert_one_gesture(&self, key: &str) {
        let mut calls = self.calls();
        calls.dedup_by(|next, last| next == last && next.1 == Call::Set);
        assert_eq!(calls, [Call::Begin, Call::Set, Call::End].map(|call| (key.to_owned(), call)));
    }

    #[track_caller]
    pub fn rect(&self, label: &str) -> Rect {
        self.ui.get_by_label(label).rect()
    }

    pub fn has(&self, text: &str) -> bool {
        self.ui.query_all_by_label_contains(text).next().is_some()
    }

    pub fn button(&mut self, pos: Pos2, button: PointerButton, pressed: bool) {
        self.ui.event(Event::PointerMoved(pos));
        self.ui.event(Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE });
        self.ui.step();
    }

    #[track_caller]
    pub fn click(&mut self, label: &str) {
        self.ui.get_by_label(label).click();
        self.ui.run_steps(3);
    }

    /// Opens a module's page. An effect with no card is added, and so switched on.
    #[track_caller]
    pub fn open(&mut self, module: &str) {
        if self.ui.query_by_label(module).is_none() {
            self.click("Add an effect");
        }
        self.click(module);
    }

    /// Opens the browser, unless it is open, on the presets that have these words.
    pub fn search(&mut self, words: &str) {
        if self.ui.query_by_label("Search presets").is_none() {
            self.ui.get_by_label_contains("Preset: ").click();
            self.ui.run_steps(3);
        }
        self.click("Search presets");
        self.ui.key_press_modifiers(Modifiers::COMMAND, egui::Key::A);
        self.ui.key_press(egui::Key::Backspace);
        self.type_text(words);
        self.press(Modifiers::NONE, egui::Key::Enter);
    }

    /// Loads a preset from the browser.
    #[track_caller]
    pub fn choose(&mut self, title: &str) {
        self.search(title);
        self.ui.get_by_role_and_label(egui::Role::ListBoxOption, title).click();
        self.ui.run_steps(3);
    }

    /// Gives a file to the dialog that is open.
    pub fn pick(&mut self, file: &Path, button: &str) {
        self.click("Path");
        self.type_text(file.to_str().unwrap());
        self.click(button);
    }

    /// Picks a line of a control's right-click menu.
    #[track_caller]
    pub fn menu(&mut self, label: &str, line: &str) {
        self.ui.get_by_label(label).click_secondary();
        self.ui.run_steps(3);
        self.ui.get_by_label_contains(line).click();
        self.ui.run_steps(3);
    }

    /// Presses at `from` and moves by `by`, leaving the button down.
    pub fn hold_and_move(&mut self, from: Pos2, by: Vec2) {
        self.button(from, PointerButton::Primary, true);
        for share in [0.25, 0.5, 0.75, 1.0] {
            self.ui.hover_at(from + by * share);
            self.ui.step();
        }
    }

    pub fn drag(&mut self, from: Pos2, by: Vec2) {
        self.hold_and_move(from, by);
        self.button(from + by, PointerButton::Primary, false);
        self.ui.run_steps(2);
    }

    /// Turns the wheel over a control, and does not wait for the gesture to end.
    pub fn wheel(&mut self, label: &str, notches: f32) {
        self.ui.hover_at(self.rect(label).center());
        self.ui.event(Event::MouseWheel {
            unit: egui::MouseWheelUnit::Line,
            delta: Vec2::new(0.0, notches),
            phase: egui::TouchPhase::Move,
            source: egui::MouseWheelSource::Unknown,
            modifiers: Modifiers::NONE,
        });
        self.ui.step();
    }

    pub fn press(&mut self, modifiers: Modifiers, key: egui::Key) {
        self.ui.key_press_modifiers(modifiers, key);
        self.ui.run_steps(2);
    }

    /// Replaces the text of the field that has the focus.
    pub fn type_text(&mut self, text: &str) {
        self.ui.key_press_modifiers(Modifiers::COMMAND, egui::Key::A);
        self.ui.event(Event::Text(text.to_owned()));
        self.ui.run_steps(2);
    }

    /// Runs one block of audio after `messages`, then a frame. Gives the left channel.
    pub fn play(&mut self, messages: &[Message], input: &[f32]) -> Vec<f32> {
        let (mut left, mut right) = (input.to_vec(), input.to_vec());
        self.processor.begin(&self.transport);
        messages.iter().for_each(|&message| self.processor.midi(message));
        self.processor.render(&mut left, &mut right);
        self.processor.end();
        self.ui.run_steps(2);
        left
    }

    pub fn control(&mut self, controller: u8, value: u8) {
        self.play(&[Message::control(0, controller, value)], &[0.0; 64]);
    }
}

pub fn sine(hz: f64, peak: f32, seconds: f64) -> Vec<f32> {
    let sample = |frame| peak * (std::f64::consts::TAU * hz * f64::from(frame) / RATE).sin() as f32;
    (0..(seconds * RATE) as u32).map(sample).collect()
}

pub fn peak(samples: &[f32]) -> f32 {
    samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}
