//! Rounding to whole numbers and to decimal places, with halves going away from zero.

use super::general::is_whole;
use super::generic::TWO_TO_52;
use super::tables::whole::POWERS_OF_TEN;

/// No double has a digit this far from the decimal point.
const FARTHEST_PLACE: f64 = 400.0;

/// `10^exponent`, if a double holds it exactly.
#[inline]
pub fn exact_power_of_ten(exponent: u32) -> Option<f64> {
    POWERS_OF_TEN.get(exponent as usize).copied()
}

/// The nearest whole number.
#[inline]
pub fn round(x: f64) -> f64 {
    // Adding a full half would carry the double just below 0.5 up to 1.
    if x.abs() < TWO_TO_52 { ((x.abs() + 0.5f64.next_down()) as i64 as f64).copysign(x) } else { x }
}

/// Rounds the shortest decimal spelling of `x` to `places` after the point; NaN unless `places` is whole.
pub fn round_to(x: f64, places: f64) -> f64 {
    if !is_whole(places) {
        return f64::NAN;
    }
    if x == 0.0 || !x.is_finite() {
        return x;
    }
    let places = places.clamp(-FARTHEST_PLACE, FARTHEST_PLACE) as i32;
    round_by_scaling(x.abs(), places).or_else(|| round_spelling(x.abs(), places)).unwrap_or(x).copysign(x)
}

/// Answers unless the scaled value is so near a half that its rounding error, or the spelling's, could decide.
fn round_by_scaling(size: f64, places: i32) -> Option<f64> {
    let scale = exact_power_of_ten(places.unsigned_abs())?;
    let scaled = if places < 0 { size / scale } else { size * scale };
    let rounded = round(scaled);
    let is_clear = 0.5 - (scaled - rounded).abs() > scaled * (4.0 * f64::EPSILON);
    is_clear.then(|| if places < 0 { rounded * scale } else { rounded / scale })
}

/// `None` when the spelling has no digit to drop.
fn round_spelling(size: f64, places: i32) -> Option<f64> {
    let spelling = format!("{size:e}");
    let (mantissa, exponent) = spelling.split_once('e')?;
    let mut digits = mantissa.bytes().filter(u8::is_ascii_digit).map(|digit| u64::from(digit - b'0'));
    let Ok(kept_count) = usize::try_from(exponent.parse::<i32>().ok()? + 1 + places) else {
        return Some(0.0);
    };
    let kept = digits.by_ref().take(kept_count).fold(0, |number, digit| number * 10 + digit);
    let rounded = kept + u64::from(digits.next()? >= 5);
    format!("{rounded}e{}", -places).parse().ok()
}
