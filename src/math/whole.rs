//! Functions of whole numbers. Any other argument gives NaN.

use super::general::is_whole;

/// The greatest common divisor, which is exact at any size.
pub fn gcd(a: f64, b: f64) -> f64 {
    if !is_whole(a) || !is_whole(b) {
        return f64::NAN;
    }
    let (mut a, mut b) = (a.abs(), b.abs());
    while b != 0.0 {
        let fits_integer = a.max(b) < u64::MAX as f64;
        (a, b) = (b, if fits_integer { (a as u64 % b as u64) as f64 } else { libm::fmod(a, b) });
    }
    a
}

/// The least common multiple, correctly rounded.
pub fn lcm(a: f64, b: f64) -> f64 {
    let divisor = gcd(a, b);
    if divisor == 0.0 { 0.0 } else { (a / divisor * b).abs() }
}

/// The number of ways to choose `k` of `n` things.
pub fn combinations(n: f64, k: f64) -> f64 {
    count_choices(n, k, k.min(n - k), |product, place| product.over(place + 1.0))
}

/// The number of ways to choose `k` of `n` things in order.
pub fn permutations(n: f64, k: f64) -> f64 {
    count_choices(n, k, k, |product, _| product)
}

/// The product of `factors` numbers from `n` down, with `divide` applied before each.
fn count_choices(n: f64, k: f64, factors: f64, divide: impl Fn(Wide, f64) -> Wide) -> f64 {
    if !is_whole(n) || !is_whole(k) || n < 0.0 || k < 0.0 {
        return f64::NAN;
    }
    if k > n {
        return 0.0;
    }
    let (mut product, mut place) = (Wide { high: 1.0, low: 0.0 }, 0.0);
    // The product at least doubles on average, so it overflows within about 500 rounds.
    while place < factors {
        product = divide(product, place).times(Wide::sum(n, -place));
        if !product.high.is_finite() {
            return f64::INFINITY;
        }
        place += 1.0;
    }
    product.high
}

/// A double-double: the unevaluated sum of two doubles, good to about 100 bits.
#[derive(Clone, Copy)]
struct Wide {
    high: f64,
    low: f64,
}

impl Wide {
    /// Exact, if `large` is no smaller in size than `small`.
    fn sum(large: f64, small: f64) -> Self {
        let high = large + small;
        Self { high, low: small - (high - large) }
    }

    fn times(self, other: Self) -> Self {
        let high = self.high * other.high;
        Self::sum(high, libm::fma(self.high, other.high, -high) + (self.high * other.low + self.low * other.high))
    }

    fn over(self, divisor: f64) -> Self {
        let high = self.high / divisor;
        Self::sum(high, (libm::fma(-high, divisor, self.high) + self.low) / divisor)
    }
}
