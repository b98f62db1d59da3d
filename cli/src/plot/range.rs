//! The range of an axis, and its ticks.

use jeval::{Expression, Host, format_number};

/// The range of an axis. It is finite, and wide enough that its ticks get different labels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    pub low: f64,
    pub high: f64,
}

/// Interrupts a run at its first poll, so that a formula for the end of a range cannot take long.
struct Brief;

impl Host for Brief {
    fn is_interrupted(&mut self) -> bool {
        true
    }
}

impl Range {
    /// Reads `FROM..TO`, where each end is a formula.
    pub fn parse(text: &str) -> Result<Self, String> {
        let (low, high) = text.split_once("..").ok_or("a range is FROM..TO, as in -2pi..2pi")?;
        let value = |end| {
            let value = Expression::parse(end).and_then(|end| end.evaluate(&[], &mut Brief));
            value.map_err(|error| error.message().to_owned())
        };
        let range = Self { low: value(low)?, high: value(high)? };
        if !(range.low.is_finite() && range.high.is_finite()) {
            Err("a range needs finite ends".into())
        } else if range.low >= range.high {
            Err("a range goes from the smaller end to the larger".into())
        } else if range.is_too_narrow() {
            Err("the ends of the range are too close together".into())
        } else {
            Ok(range)
        }
    }

    pub fn around_zero(radius: f64) -> Self {
        Self { low: -radius, high: radius }
    }

    /// The range of the finite ones among `values`, widened if they are all alike.
    pub fn of(values: impl Iterator<Item = f64>) -> Self {
        let widen = |(low, high): (f64, f64), value| (low.min(value), high.max(value));
        let (low, high) = values.filter(|value| value.is_finite()).fold((f64::INFINITY, f64::NEG_INFINITY), widen);
        if low > high {
            return Self::around_zero(1.0);
        }
        let range = Self { low, high };
        if range.is_too_narrow() { range.widened_by((low.abs() / 10.0).max(1.0)) } else { range }
    }

    /// With this share of its width added on each side.
    pub fn padded(self, share: f64) -> Self {
        self.widened_by(self.half_width() * (2.0 * share))
    }

    fn widened_by(self, margin: f64) -> Self {
        Self { low: (self.low - margin).max(f64::MIN), high: (self.high + margin).min(f64::MAX) }
    }

    /// Unlike the width, this cannot overflow.
    pub fn half_width(self) -> f64 {
        self.high / 2.0 - self.low / 2.0
    }

    fn is_too_narrow(self) -> bool {
        self.half_width() < (self.low.abs() * 1e-13).max(1e-300)
    }

    /// 0 at the low end and 1 at the high one.
    pub fn fraction(self, value: f64) -> f64 {
        (value / 2.0 - self.low / 2.0) / self.half_width()
    }

    /// The ends of `parts` equal parts. The middle of a range around zero is exactly zero.
    pub fn divide(self, parts: usize) -> impl Iterator<Item = f64> {
        let share = move |part: usize| part as f64 / parts as f64;
        (0..=parts).map(move |part| self.low * share(parts - part) + self.high * share(part))
    }

    /// About `wanted` round values, each with its fraction and its label.
    pub fn ticks(self, wanted: u8) -> Vec<(f64, String)> {
        let rough_step = self.half_width() / (f64::from(wanted) / 2.0);
        let exponent = rough_step.log10().floor() as i32;
        // From decimal text, so that three tenths is 0.3.
        let scaled = |digits: i64| format!("{digits}e{exponent}").parse().unwrap_or(f64::NAN);
        let digits = [1, 2, 5].into_iter().find(|&digits| scaled(digits) * 1.5 >= rough_step).unwrap_or(10);
        let (first, last) = ((self.low / scaled(digits)).floor() as i64, (self.high / scaled(digits)).ceil() as i64);
        let values = (first..=last).map(|index| scaled(index * digits));
        let inside = values.filter(|value| (self.low..=self.high).contains(value));
        inside.map(|value| (self.fraction(value), label(value))).collect()
    }

    /// Its ends, with just enough digits to tell them apart.
    pub fn end_labels(self) -> [String; 2] {
        let magnitude = self.low.abs().max(self.high.abs());
        let decimals = 2 + (magnitude / self.half_width()).log10() as usize;
        [self.low, self.high].map(|end| label(format!("{end:.decimals$e}").parse().unwrap_or(end)))
    }
}

fn label(value: f64) -> String {
    let (plain, scientific) = (format_number(value + 0.0), format!("{value:e}"));
    if plain.len() > scientific.len().max(7) { scientific } else { plain }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(range: &str) -> Vec<String> {
        Range::parse(range).unwrap().ticks(4).into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn ticks_are_round_at_every_scale() {
        assert_eq!(labels("-10..10"), ["-10", "-5", "0", "5", "10"]);
        assert_eq!(labels("0.05..0.45"), ["0.1", "0.2", "0.3", "0.4"]);
        assert_eq!(labels("0..4e9"), ["0", "1e9", "2e9", "3e9", "4e9"]);
        assert_eq!(labels("-1.7e308..1.7e308"), ["-1e308", "0", "1e308"]);
    }

    #[test]
    fn unusable_ranges_are_refused() {
        for range in ["1", "2..1", "1..1", "0..1/0", "0..x", "1..1+1e-15", "0..1e-320", "0..sum(k in 1..1e9, k)"] {
            assert!(Range::parse(range).is_err(), "{range}");
        }
    }
}
