//! The axes of charts: round ticks, and a little room at both ends.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use crate::report::text;

const MOST_TICKS: f64 = 7.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scale {
    Linear,
    /// Linear, and reaching down to 0.
    FromZero,
    Logarithmic,
    /// For percentages from 0. It turns logarithmic above 0.1 where a few large values would
    /// flatten the rest.
    Gaps,
}

impl Scale {
    /// Where a value lies along the axis.
    fn place(self, value: f64) -> f64 {
        match self {
            Self::Linear | Self::FromZero => value,
            Self::Logarithmic => value.max(1e-6).log10(),
            Self::Gaps => (value / 0.05).asinh(),
        }
    }
}

pub(super) struct Axis {
    scale: Scale,
    /// As places.
    ends: Range<f64>,
    pub ticks: Vec<f64>,
}

impl Axis {
    pub fn new(mut values: Vec<f64>, mut scale: Scale) -> Self {
        if matches!(scale, Scale::FromZero | Scale::Gaps) || values.is_empty() {
            values.push(0.0);
        }
        values.sort_by(f64::total_cmp);
        let least = values[0];
        let most = values[values.len() - 1];
        let positive = &values[values.partition_point(|&value| value <= 0.0)..];
        if scale == Scale::Gaps && (most < 1.0 || most < 20.0 * positive[positive.len() / 4]) {
            scale = Scale::FromZero;
        }
        let low = scale.place(least);
        let mut high = scale.place(most);
        if scale == Scale::Logarithmic {
            // Any factor of 2.5 holds a tick, so this holds two.
            high = high.max(low + 0.7);
        } else if high - low <= 1e-8 * high.abs() {
            high = low + if low == 0.0 { 1.0 } else { 0.1 * low.abs() };
        }
        let span = high - low;
        let mut ticks = match scale {
            Scale::Logarithmic => {
                decades(low, high, if span < 2.5 { &[1.0, 2.0, 5.0] } else { &[1.0] })
            }
            Scale::Gaps => [
                vec![0.0],
                decades(-1.0, most.log10(), if most < 100.0 { &[1.0, 3.0] } else { &[1.0] }),
            ]
            .concat(),
            Scale::Linear | Scale::FromZero => {
                let finest =
                    if values.iter().all(|value| value.fract() == 0.0) { 1.0 } else { 0.0 };
                steps(low, (span / MOST_TICKS).max(finest))
            }
        };
        let ends = low - 0.04 * span..high + 0.04 * span;
        ticks.retain(|&tick| ends.contains(&scale.place(tick)));
        Self { scale, ends, ticks }
    }
}

/// These multiples of the powers of ten between two exponents.
fn decades(low: f64, high: f64, digits: &[f64]) -> Vec<f64> {
    let exponents = (low.floor() as i32..=high.ceil() as i32)
        .step_by(((high - low) / MOST_TICKS).ceil() as usize);
    exponents
        .flat_map(|exponent| digits.iter().map(move |digit| digit * 10f64.powi(exponent)))
        .collect()
}

/// Multiples of a round step, from below `low`.
fn steps(low: f64, least_step: f64) -> Vec<f64> {
    let unit = 10f64.powf(least_step.log10().floor());
    let step =
        unit * [1.0, 2.0, 5.0].into_iter().find(|digit| digit * unit >= least_step).unwrap_or(10.0);
    (0..=MOST_TICKS as u32 + 2)
        .map(|number| ((low / step).floor() + f64::from(number)) * step)
        .collect()
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (first, last): (i32, i32)) -> i32 {
        let share =
            (self.scale.place(*value) - self.ends.start) / (self.ends.end - self.ends.start);
        first + (share.clamp(0.0, 1.0) * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks.clone() }
    }

    /// Whatever lies beyond an end is drawn at that end.
    fn range(&self) -> Range<f64> {
        f64::NEG_INFINITY..f64::INFINITY
    }
}

impl ValueFormatter<f64> for Axis {
    fn format(value: &f64) -> String {
        text::number(*value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_whole_for_whole_values() {
        let ticks = |values: &[f64], scale| {
            Axis::new(values.to_vec(), scale)
                .ticks
                .iter()
                .map(Axis::format)
                .collect::<Vec<_>>()
                .join(" ")
        };
        assert_eq!(ticks(&[2.0, 20.0], Scale::Linear), "5 10 15 20");
        assert_eq!(ticks(&[2.0, 4.0], Scale::Linear), "2 3 4");
        assert_eq!(ticks(&[0.31], Scale::FromZero), "0 0.05 0.1 0.15 0.2 0.25 0.3");
        assert_eq!(ticks(&[0.0], Scale::FromZero), "0 1");
        assert_eq!(ticks(&[0.004, 600.0], Scale::Logarithmic), "0.01 0.1 1 10 100");
        assert_eq!(ticks(&[1.0], Scale::Logarithmic), "1 2 5");
        assert_eq!(ticks(&[1.0, 2.0, 3.0], Scale::Gaps), "0 1 2 3");
        assert_eq!(ticks(&[0.2, 0.5, 54.0], Scale::Gaps), "0 0.1 0.3 1 3 10 30");
    }
}
