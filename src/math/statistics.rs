//! Statistics of a sample. `syntax::builtin` spells out the same arithmetic for a fixed number of arguments.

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
    let Some(&first) = numbers.first() else { return f64::NAN };
    let count = numbers.len() as f64;
    // Measured from the first number, equal numbers have a deviation of exactly 0.
    let offsets = numbers.iter().map(|number| number - first);
    let mean = offsets.clone().sum::<f64>() / count;
    (offsets.map(|offset| (offset - mean) * (offset - mean)).sum::<f64>() / (count - 1.0)).sqrt()
}
