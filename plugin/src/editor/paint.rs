//! The shapes that the panel is made of.

use egui::emath::GuiRounding;
use egui::epaint::RoundedRect;
use egui::epaint::tessellator::path;
use egui::text::{LayoutJob, TextFormat, TextWrapping};
use egui::{
    Align2, Color32, FontId, Mesh, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, Vec2, pos2, vec2,
};

use super::theme::{self, EDGE, PLATE, RADIUS, SCREEN};

/// A plate, on which controls sit.
pub fn plate(painter: &Painter, rect: Rect) {
    slab(painter, rect, RADIUS, PLATE, EDGE.gamma_multiply(0.7));
}

/// A rounded rectangle that is lit from above.
pub fn slab(painter: &Painter, rect: Rect, radius: u8, fill: Color32, edge: Color32) {
    let rect = rect.round_to_pixels(painter.pixels_per_point());
    let [top, bottom] =
        [fill.lerp_to_gamma(Color32::WHITE, 0.035), fill.lerp_to_gamma(SCREEN, 0.16)];
    let mut outline = Vec::new();
    path::rounded_rectangle(&mut outline, RoundedRect::new(rect.shrink(0.5), f32::from(radius)));
    let mut mesh = Mesh::default();
    for point in &outline {
        mesh.colored_vertex(
            *point,
            top.lerp_to_gamma(bottom, (point.y - rect.top()) / rect.height()),
        );
    }
    (2..outline.len() as u32).for_each(|corner| mesh.add_triangle(0, corner - 1, corner));
    painter.add(mesh);
    // A mesh has hard edges, which the rim covers.
    painter.rect_stroke(rect, radius, Stroke::new(1.0, edge), StrokeKind::Inside);
    let glint = Stroke::new(1.0, Color32::from_white_alpha(12));
    painter.hline(rect.x_range().shrink(radius.into()), rect.top() + 1.5, glint);
}

/// A sunken screen. Returns a painter that keeps inside it.
pub fn screen(painter: &Painter, rect: Rect) -> Painter {
    painter.rect(
        rect,
        RADIUS,
        SCREEN,
        Stroke::new(1.0, EDGE.gamma_multiply(0.7)),
        StrokeKind::Inside,
    );
    painter.with_clip_rect(rect.shrink(2.0))
}

/// Spaced capitals, as engraved on a panel.
pub fn caption(
    painter: &Painter,
    at: Pos2,
    anchor: Align2,
    text: &str,
    size: f32,
    color: Color32,
) -> Rect {
    let mut format = TextFormat::simple(theme::bold(size), color);
    format.extra_letter_spacing = size * 0.09;
    job(painter, at, anchor, LayoutJob::single_section(text.to_uppercase(), format))
}

/// One line of text inside `rect`, cut short with an ellipsis if it is too long.
pub fn fitted(
    painter: &Painter,
    rect: Rect,
    anchor: Align2,
    text: &str,
    font: FontId,
    color: Color32,
) -> Rect {
    let mut line = LayoutJob::simple_singleline(text.to_owned(), font, color);
    line.wrap = TextWrapping::truncate_at_width(rect.width());
    job(painter, anchor.pos_in_rect(&rect), anchor, line)
}

fn job(painter: &Painter, at: Pos2, anchor: Align2, job: LayoutJob) -> Rect {
    let galley = painter.layout_job(job);
    let rect = anchor.anchor_size(at, galley.size());
    painter.galley(rect.min, galley, Color32::WHITE);
    rect
}

/// The point at `angle` radians clockwise from the top of a circle.
pub fn polar(centre: Pos2, radius: f32, angle: f32) -> Pos2 {
    centre + radius * vec2(angle.sin(), -angle.cos())
}

/// An arc between two angles, measured as for [`polar`].
pub fn arc(painter: &Painter, centre: Pos2, radius: f32, [from, to]: [f32; 2], stroke: Stroke) {
    let pieces = ((to - from).abs() * radius.sqrt() * 2.0).ceil() as usize;
    if pieces > 0 {
        let angle = |piece| from + (to - from) * piece as f32 / pieces as f32;
        painter
            .line((0..=pieces).map(|piece| polar(centre, radius, angle(piece))).collect(), stroke);
    }
}

/// A disc lit from above.
pub fn dome(
    painter: &Painter,
    centre: Pos2,
    radius: f32,
    [top, bottom]: [Color32; 2],
    rim: Color32,
) {
    const SIDES: u32 = 40;
    let mut mesh = Mesh::default();
    for side in 0..SIDES {
        let angle = std::f32::consts::TAU * side as f32 / SIDES as f32;
        mesh.colored_vertex(
            polar(centre, radius, angle),
            top.lerp_to_gamma(bottom, 0.5 - 0.5 * angle.cos()),
        );
    }
    (1..SIDES - 1).for_each(|side| mesh.add_triangle(0, side, side + 1));
    painter.add(mesh);
    // A mesh has hard edges, which the rim covers.
    painter.circle_stroke(centre, radius - 0.5, Stroke::new(1.2, rim));
}

/// A lamp, with a halo while it is lit.
pub fn lamp(painter: &Painter, centre: Pos2, radius: f32, color: Color32, lit: bool) {
    if lit {
        painter.circle_filled(centre, radius * 1.9, color.gamma_multiply(0.14));
    }
    painter.circle_filled(centre, radius, if lit { color } else { theme::HOVERED });
}

/// A wash of colour from a curve down (or up) to the height `base`, fading as it nears it.
pub fn wash(painter: &Painter, points: &[Pos2], base: f32, color: Color32) {
    let reach = points.iter().map(|point| (point.y - base).abs()).fold(1.0, f32::max);
    let mut mesh = Mesh::default();
    for (index, point) in (0..).zip(points) {
        let strength = 0.15 + 0.85 * (point.y - base).abs() / reach;
        mesh.colored_vertex(*point, color.gamma_multiply(strength));
        mesh.colored_vertex(pos2(point.x, base), color.gamma_multiply(0.15));
        if index > 0 {
            let first = 2 * index - 2;
            mesh.add_triangle(first, first + 1, first + 2);
            mesh.add_triangle(first + 1, first + 2, first + 3);
        }
    }
    painter.add(mesh);
}

/// A glowing curve over its wash.
pub fn trace(painter: &Painter, points: Vec<Pos2>, base: f32, color: Color32) {
    wash(painter, &points, base, color.gamma_multiply(0.24));
    painter.line(points.clone(), Stroke::new(5.0, color.gamma_multiply(0.1)));
    painter.line(points, Stroke::new(1.8, color));
}

/// An arrowhead that points along `direction`, whose length is its size.
pub fn chevron(painter: &Painter, centre: Pos2, direction: Vec2, color: Color32) {
    let (tip, back) = (centre + direction * 0.5, centre - direction * 0.5);
    let points = vec![back + direction.rot90(), tip, back - direction.rot90()];
    painter.line(points, Stroke::new(1.5, color));
}

/// A cross whose arms reach `size` each way.
pub fn cross(painter: &Painter, centre: Pos2, size: f32, color: Color32) {
    for arm in [vec2(size, size), vec2(size, -size)] {
        painter.line_segment([centre - arm, centre + arm], Stroke::new(1.3, color));
    }
}

/// A solid triangle that points along `direction`, whose length is its size.
pub fn triangle(painter: &Painter, centre: Pos2, direction: Vec2, color: Color32) {
    let back = centre - direction * 0.7;
    let corners =
        vec![back + direction.rot90(), centre + direction * 0.9, back - direction.rot90()];
    painter.add(Shape::convex_polygon(corners, color, Stroke::NONE));
}

/// Cuts strips off a rectangle, leaving a gap after each.
pub trait Cut {
    fn cut_left(&mut self, width: f32, gap: f32) -> Rect;
    fn cut_right(&mut self, width: f32, gap: f32) -> Rect;
    fn cut_top(&mut self, height: f32, gap: f32) -> Rect;
    fn cut_bottom(&mut self, height: f32, gap: f32) -> Rect;
}

impl Cut for Rect {
    fn cut_left(&mut self, width: f32, gap: f32) -> Rect {
        let strip = self.with_max_x(self.min.x + width);
        self.min.x += width + gap;
        strip
    }

    fn cut_right(&mut self, width: f32, gap: f32) -> Rect {
        let strip = self.with_min_x(self.max.x - width);
        self.max.x -= width + gap;
        strip
    }

    fn cut_top(&mut self, height: f32, gap: f32) -> Rect {
        let strip = self.with_max_y(self.min.y + height);
        self.min.y += height + gap;
        strip
    }

    fn cut_bottom(&mut self, height: f32, gap: f32) -> Rect {
        let strip = self.with_min_y(self.max.y - height);
        self.max.y -= height + gap;
        strip
    }
}
