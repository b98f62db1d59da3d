//! Draws curves and surfaces as SVG.

use super::curve::Curves;
use super::palette::{self, Rgb};
use super::surface::{Place, Surface};
use super::{NOTHING_FINITE, shortened};

const WIDTH: f64 = 900.0;
const TOP: f64 = 56.0;
const KEY_ROW: f64 = 28.0;
/// The length of the piece of line before each formula in the legend.
const SWATCH: f64 = 28.0;
const TITLE_CHARACTERS: usize = 56;
/// The width of a digit in the large type, which is used where the picture is shown small.
const DIGIT_WIDTH: f64 = 13.0;
const STYLE: &str = "text{font:14px system-ui,sans-serif;fill:#566072;dominant-baseline:central}\
.title{font:17px ui-monospace,monospace;fill:#1c2433}.key{font-family:ui-monospace,monospace;fill:#1c2433}.name{font-style:italic}\
@media(max-width:560px){text{font-size:22px}.title{font-size:24px}g.curve{stroke-width:40}}\
.grid{stroke:#e6e9ef}.axis{stroke:#8d96a7}.curve{fill:none;stroke-width:22;stroke-linecap:round}\
.cells{stroke:#14213d;stroke-opacity:.22;stroke-width:4}g{stroke-linejoin:round}";

pub fn curves(curves: &Curves, titles: &[String]) -> String {
    let y_ticks = curves.y.ticks(8);
    let x_ticks = [10, 5, 2].map(|wanted| curves.x.ticks(wanted));
    let fits = |ticks: &&Vec<_>| (widest(ticks) + DIGIT_WIDTH) * (ticks.len() as f64) < WIDTH * 0.8;
    let x_ticks = x_ticks.iter().find(fits).unwrap_or(&x_ticks[2]);
    let overhang = widest(x_ticks) / 2.0 + 4.0;
    let (left, right, bottom) = ((widest(&y_ticks) + 20.0).max(overhang), WIDTH - overhang.max(36.0), 520.0);
    let place = |x: f64, y: f64| (left + x * (right - left), bottom + y * (TOP - bottom));

    let keys = if titles.len() > 1 { lay_out_legend(titles) } else { Vec::new() };
    let rows = keys.last().map_or(0.0, |((_, row), _)| row + 1.0);
    let mut svg = Svg::new(&titles.join(", "), bottom + 44.0 + rows * KEY_ROW);
    for (x, label) in x_ticks {
        svg.line("grid", place(*x, 0.0), place(*x, 1.0));
        svg.line("axis", place(*x, 0.0), (place(*x, 0.0).0, bottom + 5.0));
        svg.text("", (place(*x, 0.0).0, bottom + 20.0), "middle", label);
    }
    for (y, label) in &y_ticks {
        svg.line("grid", place(0.0, *y), place(1.0, *y));
        svg.line("axis", place(0.0, *y), (left - 5.0, place(0.0, *y).1));
        svg.text("", (left - 10.0, place(0.0, *y).1), "end", label);
    }
    let inside = |fraction: &f64| (0.0..=1.0).contains(fraction);
    for x in [0.0, curves.x.fraction(0.0)].into_iter().filter(inside) {
        svg.line("axis", place(x, 0.0), place(x, 1.0));
    }
    for y in [0.0, curves.y.fraction(0.0)].into_iter().filter(inside) {
        svg.line("axis", place(0.0, y), place(1.0, y));
    }
    svg.text("name", (right + 12.0, bottom), "start", "x");
    for (lines, color) in curves.each.iter().zip(palette::CURVES) {
        svg.in_tenths("curve", Some(color), |svg| {
            for line in lines {
                svg.shape("polyline", line.iter().map(|&(x, y)| place(x, y)), None);
            }
        });
    }
    for (((x, row), label), color) in keys.into_iter().zip(palette::CURVES) {
        svg.key((x, bottom + 52.0 + row * KEY_ROW), color, &label);
    }
    svg.finish(curves.has_values)
}

pub fn surface(surface: &Surface, title: &str) -> String {
    const MARGIN: f64 = 60.0;
    const SCALE: f64 = WIDTH - 2.0 * MARGIN;
    let place = |(across, down): Place| (MARGIN + across * SCALE, TOP + down * SCALE);
    let floor = |x, y| place(surface.project(x, y, 0.0));
    let bottom = TOP + surface.depth() * SCALE;

    let mut svg = Svg::new(title, bottom + 44.0);
    for (x, label) in surface.x.ticks(6) {
        svg.line("grid", floor(x, 0.0), floor(x, 1.0));
        svg.floor_tick(floor(x, 0.0), -1.0, &label);
    }
    for (y, label) in surface.y.ticks(6) {
        svg.line("grid", floor(0.0, y), floor(1.0, y));
        svg.floor_tick(floor(1.0, y), 1.0, &label);
    }
    svg.line("axis", floor(0.0, 0.0), floor(1.0, 0.0));
    svg.line("axis", floor(1.0, 0.0), floor(1.0, 1.0));
    svg.text("name", floor(0.55, -0.17), "middle", "x");
    svg.text("name", floor(1.17, 0.45), "middle", "y");
    svg.in_tenths("cells", None, |svg| {
        for cell in surface.cells() {
            svg.shape("polygon", cell.corners.into_iter().map(place), Some(palette::color(cell.height, cell.light)));
        }
    });
    let has_values = surface.cells().next().is_some();
    if has_values {
        svg.legend((WIDTH - 40.0, bottom - 80.0), &surface.z.end_labels());
    }
    svg.finish(has_values)
}

/// Sets the formulas in a centred grid. Gives where each starts, as a distance and a row, and its label.
fn lay_out_legend(titles: &[String]) -> Vec<(Place, String)> {
    let labels: Vec<String> = titles.iter().map(|title| shortened(title, TITLE_CHARACTERS)).collect();
    let longest = labels.iter().map(|label| label.chars().count()).max().unwrap_or(0);
    let width = SWATCH + (longest + 2) as f64 * DIGIT_WIDTH;
    let rows = labels.len().div_ceil(((WIDTH / width) as usize).max(1));
    let columns = labels.len().div_ceil(rows);
    let left = (WIDTH - columns as f64 * width) / 2.0 + DIGIT_WIDTH;
    let place = |index: usize| (left + (index % columns) as f64 * width, (index / columns) as f64);
    (0..).map(place).zip(labels).collect()
}

fn widest(ticks: &[(f64, String)]) -> f64 {
    ticks.iter().map(|(_, label)| label.len()).max().unwrap_or(0) as f64 * DIGIT_WIDTH
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

struct Svg {
    markup: String,
    height: f64,
}

impl Svg {
    fn new(title: &str, height: f64) -> Self {
        let markup = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height:.0}\" \
             viewBox=\"0 0 {WIDTH} {height:.0}\" role=\"img\">\n<title>{}</title>\n<style>{STYLE}</style>\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n",
            escape(title)
        );
        let mut svg = Self { markup, height };
        svg.text("title", (WIDTH / 2.0, TOP / 2.0), "middle", &shortened(title, TITLE_CHARACTERS));
        svg
    }

    fn finish(mut self, has_values: bool) -> String {
        if !has_values {
            self.text("title", (WIDTH / 2.0, self.height * 0.4), "middle", NOTHING_FINITE);
        }
        self.markup + "</svg>\n"
    }

    fn line(&mut self, class: &str, (x1, y1): Place, (x2, y2): Place) {
        self.markup += &format!("<path class=\"{class}\" d=\"M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}\"/>\n");
    }

    fn text(&mut self, class: &str, (x, y): Place, anchor: &str, text: &str) {
        let text = escape(text);
        self.markup +=
            &format!("<text class=\"{class}\" x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{text}</text>\n");
    }

    /// `side` is -1 on the front left edge of the floor, and 1 on the front right.
    fn floor_tick(&mut self, (x, y): Place, side: f64, label: &str) {
        self.line("axis", (x, y), (x + 7.0 * side, y + 4.0));
        self.text("", (x + 10.0 * side, y + 15.0), if side < 0.0 { "end" } else { "start" }, label);
    }

    /// One entry of the legend of curves.
    fn key(&mut self, (x, y): Place, color: Rgb, label: &str) {
        self.markup += &format!("<path d=\"M{x:.1} {y:.1}h{SWATCH}\" stroke-width=\"4\" stroke=\"");
        self.color(color);
        self.markup += "\"/>\n";
        self.text("key", (x + SWATCH + 8.0, y), "start", label);
    }

    fn legend(&mut self, (x, y): Place, [low, high]: &[String; 2]) {
        const LENGTH: f64 = 100.0;
        self.markup += "<linearGradient id=\"heights\" x1=\"0\" y1=\"1\" x2=\"0\" y2=\"0\">";
        for (index, &stop) in palette::STOPS.iter().enumerate() {
            self.markup +=
                &format!("<stop offset=\"{:.3}\" stop-color=\"", index as f64 / (palette::STOPS.len() - 1) as f64);
            self.color(stop);
            self.markup += "\"/>";
        }
        self.markup += &format!(
            "</linearGradient>\n<rect x=\"{x}\" y=\"{y:.1}\" width=\"12\" height=\"{LENGTH}\" rx=\"3\" \
             fill=\"url(#heights)\"/>\n"
        );
        self.text("", (x - 8.0, y + 6.0), "end", high);
        self.text("", (x - 8.0, y + LENGTH - 6.0), "end", low);
    }

    /// A group for [`Self::shape`], whose coordinates are whole tenths: integers are much faster to write.
    fn in_tenths(&mut self, class: &str, stroke: Option<Rgb>, draw: impl FnOnce(&mut Self)) {
        self.markup += &format!("<g class=\"{class}\" transform=\"scale(.1)");
        if let Some(stroke) = stroke {
            self.markup += "\" stroke=\"";
            self.color(stroke);
        }
        self.markup += "\">\n";
        draw(self);
        self.markup += "</g>\n";
    }

    fn shape(&mut self, element: &str, points: impl Iterator<Item = Place>, fill: Option<Rgb>) {
        let mut digits = itoa::Buffer::new();
        self.markup.extend(["<", element, " points=\""]);
        for (x, y) in points {
            for (coordinate, separator) in [(x, ','), (y, ' ')] {
                self.markup += digits.format((coordinate * 10.0 + 0.5) as i32);
                self.markup.push(separator);
            }
        }
        self.markup.pop();
        if let Some(fill) = fill {
            self.markup += "\" fill=\"";
            self.color(fill);
        }
        self.markup += "\"/>\n";
    }

    fn color(&mut self, color: Rgb) {
        self.markup.push('#');
        for digit in color.into_iter().flat_map(|channel| [channel >> 4, channel & 15]) {
            self.markup.push(char::from(b"0123456789abcdef"[usize::from(digit)]));
        }
    }
}
