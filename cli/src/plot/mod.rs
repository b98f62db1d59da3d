//! A formula in, a picture out.
//!
//! `sampler` runs the formula on the columns engine. `curve` and `surface` choose the points and shape the results,
//! which `svg` and `text` draw.

mod canvas;
mod curve;
mod palette;
mod range;
mod sampler;
mod surface;
mod svg;
mod text;

use std::time::Instant;

use jeval::{Compiler, Program, Value};

use crate::failure::{Failure, Outcome};
use curve::Curves;
pub use range::Range;
use sampler::Sampler;
use surface::Surface;

#[derive(Default)]
pub struct Options<'a> {
    /// Variables that are the same at every point.
    pub values: Vec<(&'a str, Value)>,
    pub x: Option<Range>,
    pub y: Option<Range>,
    pub z: Option<Range>,
    /// The step limit of all points together.
    pub steps: Option<i64>,
    pub deadline: Option<Instant>,
}

impl Options<'_> {
    fn sets(&self, name: &str) -> bool {
        self.values.iter().any(|(given, _)| *given == name)
    }
}

pub struct Plot {
    /// Each formula, on one line.
    titles: Vec<String>,
    shape: Shape,
}

enum Shape {
    Curves(Curves),
    Surface(Surface),
}

/// What a plot says when it has nothing to draw.
const NOTHING_FINITE: &str = "no finite values in this range";

impl Plot {
    /// There is at least one formula.
    pub fn compute(formulas: &[&str], options: &Options<'_>) -> Outcome<Self> {
        if options.sets("x") {
            return Err(Failure::Usage("a plot runs over `x`, so give it a range, as in `--x 0..5`".into()));
        }
        if formulas.len() > palette::CURVES.len() {
            return Err(Failure::Usage(format!("a plot has at most {} curves", palette::CURVES.len())));
        }
        let programs = formulas.iter().map(|formula| compile(formula, options)).collect::<Outcome<Vec<_>>>()?;
        let is_axis = |name: &&str| matches!(*name, "y" | "r") && !options.sets(name);
        let shape = match (programs.iter().flat_map(Program::inputs).find(is_axis), &programs[..]) {
            (None, _) => {
                let sampler = |program| Sampler::new(program, curve::MOST_POINTS * programs.len(), options);
                let mut samplers = programs.iter().map(sampler).collect::<Outcome<Vec<_>>>()?;
                Shape::Curves(Curves::compute(&mut samplers, options)?)
            }
            (Some(_), [program]) => {
                Shape::Surface(Surface::compute(&mut Sampler::new(program, surface::POINTS, options)?, options)?)
            }
            (Some(axis), _) => {
                let advice = format!("plot it alone, or give `{axis}` a value, as in `{axis}=1`");
                return Err(Failure::Usage(format!("a formula that reads `{axis}` is a surface; {advice}")));
            }
        };
        Ok(Self { titles: formulas.iter().copied().map(title).collect(), shape })
    }

    pub fn svg(&self) -> String {
        match &self.shape {
            Shape::Curves(curves) => svg::curves(curves, &self.titles),
            Shape::Surface(surface) => svg::surface(surface, &self.titles[0]),
        }
    }

    /// For a terminal of 80 by 24 characters.
    pub fn text(&self, color: bool) -> String {
        match &self.shape {
            Shape::Curves(curves) => text::curves(curves, &self.titles, color),
            Shape::Surface(surface) => text::surface(surface, color),
        }
    }
}

fn compile(formula: &str, options: &Options<'_>) -> Outcome<Program> {
    let program = Compiler::new().compile(formula)?;
    let known: Vec<&str> = options.values.iter().map(|(name, _)| *name).chain(["x", "y", "r"]).collect();
    let unknown = program.check(&known);
    if unknown.is_empty() { Ok(program) } else { Err(Failure::Formula(unknown, None)) }
}

/// At most `most` characters of a title, with a sign where it is cut.
fn shortened(title: &str, most: usize) -> String {
    if title.chars().count() <= most { title.into() } else { title.chars().take(most - 1).chain(['…']).collect() }
}

/// The formula on one line, without the characters that XML forbids.
fn title(formula: &str) -> String {
    let words = formula.split(|c: char| c.is_whitespace() || c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}'));
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}
