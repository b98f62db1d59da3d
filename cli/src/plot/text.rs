//! Draws curves and surfaces in a terminal.

use super::canvas::{self, AXIS_INK, Canvas, ROWS};
use super::curve::Curves;
use super::palette;
use super::surface::{CELLS, Place, Surface};
use super::{NOTHING_FINITE, shortened};
use crate::terminal::{DIM, paint};

const COLUMNS: usize = 78;
/// Without colour, these tell several curves apart.
const MARKS: [char; palette::CURVES.len()] = ['*', 'o', '+', 'x', '#', '@', '%', '='];
/// Without colour, a surface is drawn as ridges, this many cells apart.
const RIDGE_CELLS: usize = 10;

pub fn curves(curves: &Curves, titles: &[String], color: bool) -> String {
    let y_ticks = curves.y.ticks(5);
    let margin = y_ticks.iter().map(|(_, label)| label.len()).max().unwrap_or(0);
    let mut canvas = Canvas::new(COLUMNS - margin - 2);
    let (right, bottom) = ((canvas.width - 1) as f64, (Canvas::HEIGHT - 1) as f64);
    let place = |(x, y): Place| (x * right, (1.0 - y) * bottom);
    let origin = place((curves.x.fraction(0.0), curves.y.fraction(0.0)));
    for dot in (0..canvas.width).step_by(4) {
        canvas.set((dot as f64, origin.1), Some(AXIS_INK));
        canvas.set((origin.0, dot as f64), Some(AXIS_INK));
    }
    for (lines, ink) in curves.each.iter().zip(palette::CURVES) {
        for ends in lines.iter().flat_map(|line| line.windows(2)) {
            canvas.line(place(ends[0]), place(ends[1]), Some(ink));
        }
    }
    let draw = |dots, ink| match palette::CURVES.iter().position(|&curve| curve == ink) {
        Some(curve) if !color && titles.len() > 1 => MARKS[curve].to_string(),
        _ => canvas::inked(dots, ink, color),
    };

    let mut text = String::new();
    for row in 0..ROWS {
        let tick = y_ticks.iter().find(|(y, _)| place((0.0, *y)).1.round() as usize / 4 == row);
        let axis = tick.map_or_else(|| format!("{:margin$} │", ""), |(_, label)| format!("{label:>margin$} ┤"));
        text.extend([&paint(&axis, DIM, color), &canvas.braille(row, draw), "\n"]);
    }
    let (mut axis, mut labels) = (vec!["─"; canvas.width / 2], String::new());
    for (x, label) in curves.x.ticks(5) {
        let column = (place((x, 0.0)).0.round() as usize / 2).min(axis.len() - 1);
        let start = (margin + 2 + column).saturating_sub(label.len() / 2).min(COLUMNS - label.len());
        if labels.is_empty() || start > labels.len() {
            axis[column] = "┬";
            labels = format!("{labels:start$}{label}");
        }
    }
    text += &paint(&format!("{:margin$} └{}\n{labels}", "", axis.concat()), DIM, color);
    if titles.len() > 1 {
        text += &legend(titles, |curve| draw('⠶', palette::CURVES[curve]).repeat(2));
    }
    if curves.has_values { text + "\n" } else { format!("{text}\n{NOTHING_FINITE}\n") }
}

/// The formulas, each after a `swatch` of its curve, on as many new lines as they need.
fn legend(titles: &[String], swatch: impl Fn(usize) -> String) -> String {
    /// The spaces before the swatch, the swatch, and the space after it.
    const LEAD: usize = 6;
    let (mut text, mut used) = (String::new(), COLUMNS);
    for (curve, title) in titles.iter().enumerate() {
        let label = shortened(title, COLUMNS - LEAD);
        let width = LEAD + label.chars().count();
        if used + width > COLUMNS {
            text.push('\n');
            used = 0;
        }
        text += &format!("   {} {label}", swatch(curve));
        used += width;
    }
    text
}

pub fn surface(surface: &Surface, color: bool) -> String {
    if surface.cells().next().is_none() {
        return format!("{NOTHING_FINITE}\n");
    }
    let mut canvas = Canvas::new(COLUMNS);
    let (across, down) = ((canvas.width - 1) as f64, (Canvas::HEIGHT - 1) as f64 / surface.depth());
    for cell in surface.cells() {
        let [back, right, front, left] = cell.corners.map(|corner| (corner.0 * across, corner.1 * down));
        let (i, j) = cell.index;
        let ink = Some(palette::color(cell.height, cell.light));
        // Without colour this rubs out what the cell hides, but not the ridge just behind it.
        if color || i % RIDGE_CELLS > 1 {
            for (from, to) in [(back, front), (left, right), (left, front), (front, right), (back, right)] {
                canvas.line(from, to, ink.filter(|_| color));
            }
        }
        let edges = [(i % RIDGE_CELLS == 0, left, back), (i + 1 == CELLS, front, right), (j == 0, left, front)];
        for (_, from, to) in edges.into_iter().filter(|&(is_drawn, ..)| is_drawn) {
            canvas.line(from, to, ink);
        }
    }
    let ranges = [("x", surface.x), ("y", surface.y), ("z", surface.z)];
    let caption = ranges.map(|(name, range)| format!("{name} {}", range.end_labels().join(".."))).join("   ");
    let row = |row| if color { canvas.blocks(row) } else { canvas.braille(row, |dots, _| dots.into()) };
    let rows: String = (0..ROWS).map(|index| row(index) + "\n").collect();
    rows + &paint(format!("{caption:^COLUMNS$}").trim_end(), DIM, color) + "\n"
}
