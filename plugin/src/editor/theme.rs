//! The panel's colours, type and measures.

use std::sync::Arc;

use egui::epaint::text::VariationCoords;
use egui::{
    Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, FontTweak,
    Margin, Shadow, Stroke, TextStyle, Theme, Ui, Visuals, vec2,
};
use gatefold_dsp::Module;

pub const CASE: Color32 = Color32::from_rgb(0x12, 0x14, 0x17);
pub const PLATE: Color32 = Color32::from_rgb(0x1F, 0x22, 0x28);
pub const RAISED: Color32 = Color32::from_rgb(0x2B, 0x2F, 0x37);
pub const HOVERED: Color32 = Color32::from_rgb(0x39, 0x3E, 0x48);
pub const SCREEN: Color32 = Color32::from_rgb(0x0A, 0x0C, 0x0F);
pub const EDGE: Color32 = Color32::from_rgb(0x30, 0x35, 0x3D);
pub const GRID: Color32 = Color32::from_rgb(0x1C, 0x20, 0x26);
pub const TEXT: Color32 = Color32::from_rgb(0xEE, 0xEB, 0xE4);
pub const DIM: Color32 = Color32::from_rgb(0xA3, 0xA9, 0xB2);
pub const FAINT: Color32 = Color32::from_rgb(0x72, 0x7A, 0x85);
pub const BRAND: Color32 = Color32::from_rgb(0xFF, 0xB4, 0x4A);
pub const GOOD: Color32 = Color32::from_rgb(0x74, 0xDC, 0x9A);
/// What moves a knob without turning it.
pub const MODULATION: Color32 = Color32::from_rgb(0x6C, 0xC8, 0xFF);
pub const BAD: Color32 = Color32::from_rgb(0xFF, 0x6B, 0x61);

/// The space between plates.
pub const GAP: f32 = 8.0;
/// How much is left of the controls and the pictures of a module that is off.
pub const OFF_OPACITY: f32 = 0.5;
/// The corner radius of a plate.
pub const RADIUS: u8 = 7;

/// The colour that marks a module's card, knobs and pictures.
pub fn accent(module: Module) -> Color32 {
    if let Some(effect) = module.effect() {
        let [_, red, green, blue] = effect.row().colour.to_be_bytes();
        return Color32::from_rgb(red, green, blue);
    }
    match module {
        Module::Arpeggiator => Color32::from_rgb(0x8F, 0xD3, 0xF4),
        Module::Sequencer => GOOD,
        Module::Shuffler => Color32::from_rgb(0xCD, 0xE3, 0x6A),
        Module::Synth => BRAND,
        Module::Tuner => Color32::from_rgb(0x68, 0xE2, 0xD2),
        _ => Color32::from_rgb(0xD8, 0xD3, 0xC8),
    }
}

const BOLD: &str = "bold";

pub fn plain(size: f32) -> FontId {
    FontId::proportional(size)
}

pub fn bold(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(BOLD.into()))
}

/// Gives a new context the panel's fonts and style. Call it before the first frame.
pub fn install(ctx: &Context) {
    ctx.set_fonts(fonts());
    ctx.set_theme(Theme::Dark);
    ctx.options_mut(|options| {
        // These keys belong to the host.
        options.zoom_with_keyboard = false;
        options.quit_shortcuts.clear();
    });
    ctx.style_mut_of(Theme::Dark, |style| {
        style.text_styles.extend([
            (TextStyle::Small, plain(11.0)),
            (TextStyle::Body, plain(13.0)),
            (TextStyle::Button, plain(13.0)),
            (TextStyle::Heading, bold(17.0)),
            (TextStyle::Monospace, FontId::monospace(12.0)),
        ]);
        style.spacing.item_spacing = vec2(8.0, 6.0);
        style.spacing.button_padding = vec2(10.0, 4.0);
        style.spacing.interact_size.y = 24.0;
        style.spacing.menu_margin = Margin::same(8);
        style.spacing.tooltip_width = 280.0;
        style.spacing.scroll = egui::style::ScrollStyle::thin();
        style.interaction.selectable_labels = false;
        style.interaction.tooltip_delay = 0.6;
        style.visuals = visuals();
    });
}

/// Spaces the lines of a menu, which egui packs tight.
pub fn space_menu(ui: &mut Ui) {
    ui.spacing_mut().button_padding = vec2(8.0, 3.0);
    ui.spacing_mut().item_spacing.y = 1.0;
}

fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::default();
    let fallbacks = fonts.families[&FontFamily::Proportional].clone();
    let weights =
        [("plain", FontFamily::Proportional, 450.0), (BOLD, FontFamily::Name(BOLD.into()), 660.0)];
    for (name, family, weight) in weights {
        let coords = VariationCoords::new([(b"wght", weight)]);
        let data = FontData::from_static(damascene_fonts_inter::INTER_VARIABLE)
            .tweak(FontTweak { coords, ..FontTweak::default() });
        fonts.font_data.insert(name.to_owned(), Arc::new(data));
        fonts.families.insert(family, [vec![name.to_owned()], fallbacks.clone()].concat());
    }
    fonts
}

fn visuals() -> Visuals {
    let mut visuals = Visuals::dark();
    let shadow =
        Shadow { offset: [0, 6], blur: 22, spread: 0, color: Color32::from_black_alpha(150) };
    (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) = (CASE, PLATE, SCREEN);
    (visuals.popup_shadow, visuals.window_shadow) = (shadow, shadow);
    visuals.window_stroke = Stroke::new(1.0, HOVERED);
    visuals.menu_corner_radius = CornerRadius::same(RADIUS);
    visuals.weak_text_color = Some(DIM);
    visuals.selection.bg_fill = BRAND.gamma_multiply(0.25);
    visuals.selection.stroke = Stroke::new(1.0, BRAND);
    visuals.text_cursor.stroke.color = BRAND;
    let widgets = &mut visuals.widgets;
    for (state, fill) in [
        (&mut widgets.noninteractive, PLATE),
        (&mut widgets.inactive, RAISED.lerp_to_gamma(HOVERED, 0.5)),
        (&mut widgets.hovered, HOVERED),
        (&mut widgets.active, HOVERED),
        (&mut widgets.open, HOVERED),
    ] {
        (state.bg_fill, state.weak_bg_fill) = (fill, fill);
        (state.fg_stroke.color, state.bg_stroke) = (TEXT, Stroke::NONE);
        (state.corner_radius, state.expansion) = (CornerRadius::same(5), 0.0);
    }
    widgets.noninteractive.bg_stroke = Stroke::new(1.0, EDGE);
    visuals
}
