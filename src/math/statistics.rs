//! Statistics of a sample. `syntax::builtin` spells out the same arithmetic for a fixed number of arguments.

/// If the largest number is outside these, the squares in `stdev` could underflow or overflow.
pub const STDEV_RANGE: (f64, f64) = (1e-100, 1e100);
/// 2^600, by which `stdev` then scales the numbers, exactly.
pub const STDEV_SCALE: f64 = f64::from_bits((1023 + 600) << 52);

/// NaN if there are no numbers, or one of them is NaN.
pub fn median(mut numbers: Vec<f64>) -> f64 {
    let count = numbers.len();
    if count == 0 || numbers.iter().any(|number| number.is_nan()) {
        return f64::NAN;
    }
    let (below, &mut middle, _) = numbers.select_nth_unstable_by(count / 2, f64::total_cmp);
    if count % 2 == 1 {
        return middle;
    }
    // Halved first, so that the sum cannot overflow.
    below.iter().copied().fold(f64::NEG_INFINITY, super::max) * 0.5 + middle * 0.5
}

/// The standard deviation of a sample, in two passes. NaN for fewer than two numbers.
pub fn stdev(numbers: Vec<f64>) -> f64 {
    let scale = match numbers.iter().map(|number| number.abs()).fold(0.0, super::max) {
        largest if largest < STDEV_RANGE.0 => STDEV_SCALE,
        largest if largest <= STDEV_RANGE.1 => 1.0,
        _ => 1.0 / STDEV_SCALE,
    };
    let Some(first) = numbers.first().map(|first| first * scale) else { return f64::NAN };
    let count = numbers.len() as f64;
    // Measured from the first number, equal numbers have a deviation of exactly 0.
    let offsets = numbers.iter().map(|number| number * scale - first);
    let mean = offsets.clone().sum::<f64>() / count;
    (offsets.map(|offset| (offset - mean) * (offset - mean)).sum::<f64>() / (count - 1.0)).sqrt() / scale
}
