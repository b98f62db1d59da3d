//! Samples functions of `x`, and finds where their lines break: at poles, at jumps and where they are not finite.

use super::sampler::Sampler;
use super::{Options, Range};
use crate::failure::Outcome;

const INTERVALS: usize = 1600;
/// The steepest intervals are halved again and again. Over a continuous stretch the rise then vanishes.
const MOST_GAPS: usize = 320;
const HALVINGS: usize = 24;
/// The least rise that can be a break, as a share of the height.
const VISIBLE_RISE: f64 = 0.01;
/// An extreme is a pole if it grows when sampled this much more finely, twice over.
const ZOOM_INTERVALS: usize = 64;
pub const MOST_POINTS: usize = INTERVALS + 1 + MOST_GAPS * HALVINGS + 4 * (ZOOM_INTERVALS + 1);

type Point = (f64, f64);

/// The unbroken pieces of one curve, cut at the frame, in fractions of the ranges.
pub type Lines = Vec<Vec<Point>>;

/// Curves in one frame.
pub struct Curves {
    pub x: Range,
    pub y: Range,
    pub each: Vec<Lines>,
    pub has_values: bool,
}

/// What remains of a steep interval, or of one with a finite value at just one end.
struct Gap {
    interval: usize,
    left: Point,
    right: Point,
}

impl Curves {
    pub fn compute(samplers: &mut [Sampler<'_>], options: &Options<'_>) -> Outcome<Self> {
        let x = options.x.unwrap_or(Range::around_zero(10.0));
        let (mut samples, mut fits) = (Vec::new(), Vec::new());
        for sampler in samplers.iter_mut() {
            let points = sample(sampler, x.divide(INTERVALS).collect())?;
            if options.y.is_none() {
                fits.extend(fit(sampler, &points)?);
            }
            samples.push(points);
        }
        let y = options.y.unwrap_or_else(|| Range::of(fits.iter().flat_map(|fit| [fit.low, fit.high])));
        let mut each = Vec::new();
        for (sampler, points) in samplers.iter_mut().zip(&samples) {
            each.push(trace(&with_breaks(sampler, points, y)?, x, y));
        }
        Ok(Self { x, y, each, has_values: samples.iter().flatten().any(|point| point.1.is_finite()) })
    }
}

/// The points, with more where the curve is steep, and NaN where it breaks.
fn with_breaks(sampler: &mut Sampler<'_>, points: &[Point], y: Range) -> Outcome<Vec<Point>> {
    let mut gaps = find_gaps(points, y);
    for _ in 0..HALVINGS {
        let middles = sample(sampler, gaps.iter().map(|gap| gap.left.0.midpoint(gap.right.0)).collect())?;
        gaps.iter_mut().zip(middles).for_each(|(gap, middle)| gap.halve(middle));
    }
    let mut gaps = gaps.into_iter().peekable();
    let mut path = Vec::new();
    for (interval, &point) in points.iter().enumerate() {
        path.push(point);
        if let Some(Gap { left, right, .. }) = gaps.next_if(|gap| gap.interval == interval) {
            let is_continuous = (y.fraction(left.1) - y.fraction(right.1)).abs() < VISIBLE_RISE / 2.0;
            path.extend(if is_continuous { [left, left, right] } else { [left, (left.0, f64::NAN), right] });
        }
    }
    Ok(path)
}

impl Gap {
    /// Keeps the half where the values end, or else the half with the greater rise.
    fn halve(&mut self, middle: Point) {
        let rise = |a: f64, b: f64| match (a.is_finite(), b.is_finite()) {
            (true, true) => (a / 2.0 - b / 2.0).abs(),
            (false, false) => -1.0,
            _ => f64::INFINITY,
        };
        if rise(self.left.1, middle.1) > rise(middle.1, self.right.1) {
            self.right = middle;
        } else {
            self.left = middle;
        }
    }
}

fn sample(sampler: &mut Sampler<'_>, xs: Vec<f64>) -> Outcome<Vec<Point>> {
    let ys = sampler.run(&[("x", &xs)])?;
    Ok(xs.into_iter().zip(ys).collect())
}

/// In the order of `points`.
fn find_gaps(points: &[Point], y: Range) -> Vec<Gap> {
    let visible_rise = |gap: &Gap| match (gap.left.1.is_finite(), gap.right.1.is_finite()) {
        (true, true) => (y.fraction(gap.left.1).clamp(0.0, 1.0) - y.fraction(gap.right.1).clamp(0.0, 1.0)).abs(),
        (false, false) => 0.0,
        _ => 1.0,
    };
    let intervals =
        points.windows(2).enumerate().map(|(interval, ends)| Gap { interval, left: ends[0], right: ends[1] });
    let mut gaps: Vec<Gap> = intervals.filter(|gap| visible_rise(gap) > VISIBLE_RISE).collect();
    gaps.sort_by(|a, b| visible_rise(b).total_cmp(&visible_rise(a)));
    gaps.truncate(MOST_GAPS);
    gaps.sort_by_key(|gap| gap.interval);
    gaps
}

/// A range that shows every value, except for those close to a pole. There is none if no value is finite.
fn fit(sampler: &mut Sampler<'_>, points: &[Point]) -> Outcome<Option<Range>> {
    let mut order: Vec<usize> = (0..points.len()).filter(|&index| points[index].1.is_finite()).collect();
    order.sort_by(|&a, &b| points[a].1.total_cmp(&points[b].1));
    let Some(last) = order.len().checked_sub(1) else { return Ok(None) };
    let (tail, ranked) = (last / 20, |rank: usize| points[order[rank]].1);
    let usual = Range::of([ranked(tail), ranked(last - tail)].into_iter());
    let mut ends = [ranked(0), ranked(last)];
    for (end, index) in ends.iter_mut().zip([order[0], order[last]]) {
        let neighbours = Range { low: points[index.saturating_sub(1)].0, high: points[(index + 1).min(INTERVALS)].0 };
        let is_outlier = !(-1.5..2.5).contains(&usual.fraction(*end));
        if is_outlier && has_pole(sampler, neighbours, ranked(last / 2), *end)? {
            *end = end.clamp(usual.padded(0.2).low, usual.padded(0.2).high);
        }
    }
    Ok(Some(Range::of(ends.into_iter()).padded(0.05)))
}

/// Whether values within `x` go much further from `median` than `extreme` does.
fn has_pole(sampler: &mut Sampler<'_>, mut x: Range, median: f64, extreme: f64) -> Outcome<bool> {
    let reach = |value: f64| if value.is_nan() { 0.0 } else { (value - median) / (extreme - median) };
    for _ in 0..2 {
        let points = sample(sampler, x.divide(ZOOM_INTERVALS).collect())?;
        let furthest =
            (0..points.len()).max_by(|&a, &b| reach(points[a].1).total_cmp(&reach(points[b].1))).unwrap_or(0);
        if reach(points[furthest].1) > 4.0 {
            return Ok(true);
        }
        x = Range { low: points[furthest.saturating_sub(1)].0, high: points[(furthest + 1).min(ZOOM_INTERVALS)].0 };
    }
    Ok(false)
}

/// The parts of `path` that are finite and within the ranges.
fn trace(path: &[Point], x: Range, y: Range) -> Lines {
    // Clamps a point so far outside the frame that a line to it looks vertical, without overflow in the clipping.
    const FAR: f64 = 1e9;
    let mut lines = Lines::new();
    let mut is_drawing = false;
    for ends in path.windows(2) {
        let [from, to] = [ends[0], ends[1]].map(|end| (x.fraction(end.0), y.fraction(end.1).clamp(-FAR, FAR)));
        let is_finite = ends[0].1.is_finite() && ends[1].1.is_finite();
        if !is_finite || from.1.max(to.1) < 0.0 || from.1.min(to.1) > 1.0 {
            is_drawing = false;
            continue;
        }
        let cut = |end: Point| match end.1.clamp(0.0, 1.0) {
            height if height == end.1 => end,
            height => (from.0 + (to.0 - from.0) * (height - from.1) / (to.1 - from.1), height),
        };
        match lines.last_mut() {
            Some(line) if is_drawing => line.push(cut(to)),
            _ => lines.push(vec![cut(from), cut(to)]),
        }
        is_drawing = (0.0..=1.0).contains(&to.1);
    }
    lines
}
