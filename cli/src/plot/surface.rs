//! Samples a function of `x`, `y` and `r` on a grid, and projects the grid isometrically.

use super::sampler::Sampler;
use super::{Options, Range};
use crate::failure::Outcome;

pub const CELLS: usize = 100;
const SIDE: usize = CELLS + 1;
pub const POINTS: usize = SIDE * SIDE;

/// Lengths are shares of the projection's width. The floor is a rhombus of this depth, tan 30°.
const FLOOR_DEPTH: f64 = 0.577_350_269;
const LEAST_RELIEF: f64 = 0.06;
const MOST_RELIEF: f64 = 0.3;
/// The mean rise from one point to the next. A rough surface is drawn lower, so that its front hides less.
const MEAN_RISE: f64 = 0.004;

/// Across from 0 to 1, and down from 0 to [`Surface::depth`].
pub type Place = (f64, f64);

pub struct Surface {
    pub x: Range,
    pub y: Range,
    pub z: Range,
    /// Fractions of `z`, by `x` and then `y`. NaN where the value is not finite.
    heights: Vec<f64>,
    /// How tall the range `z` is drawn.
    relief: f64,
    /// The top and bottom of all that is drawn, from the back corner of the floor.
    extent: (f64, f64),
}

pub struct Cell {
    /// Its indices along `x` and `y`.
    pub index: (usize, usize),
    /// Back, right, front and left.
    pub corners: [Place; 4],
    /// A fraction of `z`.
    pub height: f64,
    /// From -1 to 1, as it faces away from the light or towards it.
    pub light: f64,
}

impl Surface {
    pub fn compute(sampler: &mut Sampler<'_>, options: &Options<'_>) -> Outcome<Self> {
        let [x, y] = [options.x, options.y].map(|range| range.unwrap_or(Range::around_zero(15.0)));
        let xs: Vec<f64> = x.divide(CELLS).flat_map(|x| [x; SIDE]).collect();
        let ys = y.divide(CELLS).collect::<Vec<_>>().repeat(SIDE);
        let rs: Vec<f64> = xs.iter().zip(&ys).map(|(x, y)| x.hypot(*y)).collect();
        let mut columns = vec![("x", &xs[..]), ("y", &ys), ("r", &rs)];
        columns.retain(|(name, _)| !options.sets(name));
        let mut heights = sampler.run(&columns)?;
        let z = options.z.unwrap_or_else(|| Range::of(heights.iter().copied()));
        for value in &mut heights {
            *value = if value.is_finite() { z.fraction(*value).clamp(0.0, 1.0) } else { f64::NAN };
        }
        let relief = (MEAN_RISE / roughness(&heights)).clamp(LEAST_RELIEF, MOST_RELIEF);
        let mut surface = Self { x, y, z, heights, relief, extent: (0.0, FLOOR_DEPTH) };
        let top = (0..POINTS).map(|point| surface.corner(point / SIDE, point % SIDE).1).fold(0.0, f64::min);
        surface.extent.0 = top;
        Ok(surface)
    }

    /// The height of the projection.
    pub fn depth(&self) -> f64 {
        self.extent.1 - self.extent.0
    }

    /// Where a point is drawn, from its fractions of the ranges. `x` grows to the lower right, `y` to the upper right.
    pub fn project(&self, x: f64, y: f64, z: f64) -> Place {
        ((x + y) / 2.0, (x + 1.0 - y) / 2.0 * FLOOR_DEPTH - z * self.relief - self.extent.0)
    }

    /// The cells with four finite corners, from back to front.
    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        (0..CELLS).flat_map(move |i| (0..CELLS).rev().filter_map(move |j| self.cell(i, j)))
    }

    fn cell(&self, i: usize, j: usize) -> Option<Cell> {
        let indices = [(i, j + 1), (i + 1, j + 1), (i + 1, j), (i, j)];
        let [back, right, front, left] = indices.map(|(i, j)| self.heights[i * SIDE + j]);
        let height = (back + right + front + left) / 4.0;
        let slope = (right - left + (back - front) / 2.0) * self.relief * CELLS as f64;
        let (corners, light) = (indices.map(|(i, j)| self.corner(i, j)), slope / (1.0 + slope.abs()));
        height.is_finite().then_some(Cell { index: (i, j), corners, height, light })
    }

    fn corner(&self, i: usize, j: usize) -> Place {
        self.project(i as f64 / CELLS as f64, j as f64 / CELLS as f64, self.heights[i * SIDE + j])
    }
}

/// The mean rise from a point to the steeper of its two next neighbours.
fn roughness(heights: &[f64]) -> f64 {
    let inner = (0..POINTS - SIDE).filter(|point| point % SIDE < CELLS);
    let rises = inner.map(|at| (heights[at + 1] - heights[at]).abs().max((heights[at + SIDE] - heights[at]).abs()));
    rises.filter(|rise| rise.is_finite()).fold(0.0, |total, rise| total + rise) / POINTS as f64
}
