//! A grid of dots, two by four to each character of a terminal.

use std::env;

use super::palette::Rgb;
use super::surface::Place;
use crate::terminal::paint;

pub const ROWS: usize = 20;
/// A character has one colour, and this one gives way to any other.
pub const AXIS_INK: Rgb = [135, 135, 135];

pub struct Canvas {
    pub width: usize,
    /// The ink of each dot, row by row.
    dots: Vec<Option<Rgb>>,
}

impl Canvas {
    pub const HEIGHT: usize = ROWS * 4;

    pub fn new(columns: usize) -> Self {
        Self { width: columns * 2, dots: vec![None; columns * 2 * Self::HEIGHT] }
    }

    pub fn set(&mut self, (x, y): Place, ink: Option<Rgb>) {
        let (x, y) = (x.round(), y.round());
        if (0.0..self.width as f64).contains(&x) && (0.0..Self::HEIGHT as f64).contains(&y) {
            self.dots[y as usize * self.width + x as usize] = ink;
        }
    }

    /// Draws a line, both of whose ends must be on the canvas.
    pub fn line(&mut self, from: Place, to: Place, ink: Option<Rgb>) {
        let steps = (to.0 - from.0).abs().max((to.1 - from.1).abs()).ceil().max(1.0);
        for share in (0..=steps as usize).map(|step| step as f64 / steps) {
            self.set((from.0 + (to.0 - from.0) * share, from.1 + (to.1 - from.1) * share), ink);
        }
    }

    /// `draw` is given each character that has dots, and its ink.
    pub fn braille(&self, row: usize, draw: impl Fn(char, Rgb) -> String) -> String {
        /// The column and row of each bit of a Braille character.
        const BITS: [(usize, usize); 8] = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)];
        let character = |column: usize| {
            let inks = BITS.map(|(x, y)| self.dots[(row * 4 + y) * self.width + column * 2 + x]);
            let bits = inks.iter().rev().fold(0, |bits, ink| bits << 1 | u32::from(ink.is_some()));
            match (inks.into_iter().flatten().min_by_key(|&ink| ink == AXIS_INK), char::from_u32(0x2800 + bits)) {
                (Some(ink), Some(dots)) => draw(dots, ink),
                _ => " ".into(),
            }
        };
        (0..self.width / 2).map(character).collect::<String>().trim_end().into()
    }

    /// The row as half blocks, which are coarser than Braille but solid.
    pub fn blocks(&self, row: usize) -> String {
        let character = |column: usize| match [1, 3].map(|y| self.dots[(row * 4 + y) * self.width + column * 2]) {
            [Some(upper), Some(lower)] => paint("▀", &format!("38;{};48;{}", code(upper), code(lower)), true),
            [Some(upper), None] => paint("▀", &format!("38;{}", code(upper)), true),
            [None, Some(lower)] => paint("▄", &format!("38;{}", code(lower)), true),
            [None, None] => " ".into(),
        };
        (0..self.width / 2).map(character).collect::<String>().trim_end().into()
    }
}

pub fn inked(character: char, ink: Rgb, color: bool) -> String {
    paint(&character.to_string(), &format!("38;{}", code(ink)), color)
}

/// The colour itself where the terminal takes any, else the nearest in its cube of six levels for each channel.
fn code(color @ [red, green, blue]: Rgb) -> String {
    if env::var_os("COLORTERM").is_some_and(|depth| depth == "truecolor" || depth == "24bit") {
        return format!("2;{red};{green};{blue}");
    }
    format!("5;{}", 16 + color.into_iter().fold(0, |index, channel| index * 6 + channel.saturating_sub(35) / 40))
}
