//! The colours of curves and of heights.

pub type Rgb = [u8; 3];

/// One for each curve of a plot, in order. They show on white and on a dark terminal.
pub const CURVES: [Rgb; 8] = [
    [37, 99, 201],
    [230, 110, 20],
    [20, 150, 100],
    [205, 45, 75],
    [145, 85, 205],
    [20, 170, 200],
    [175, 150, 10],
    [225, 110, 180],
];

/// From low to high, at equal distances.
pub const STOPS: [Rgb; 7] =
    [[49, 70, 160], [62, 125, 200], [104, 186, 208], [190, 226, 190], [250, 214, 120], [242, 140, 70], [200, 45, 50]];

/// `height` is from 0 to 1, and `light` from -1 to 1.
pub fn color(height: f64, light: f64) -> Rgb {
    let position = height * (STOPS.len() - 1) as f64;
    let below = (position as usize).min(STOPS.len() - 2);
    let share = position - below as f64;
    let mix = |channel: usize| {
        f64::from(STOPS[below][channel]) * (1.0 - share) + f64::from(STOPS[below + 1][channel]) * share
    };
    [0, 1, 2].map(|channel| (mix(channel) * (1.0 + 0.18 * light)) as u8)
}
