//! Ways to measure between points.
//!
//! Each is a rising function of a norm in space, which is what lets a tree of boxes prune.

use std::f64::consts::PI;

pub(super) type Position = [f64; 3];

/// The Earth's mean radius in kilometres.
const EARTH_RADIUS: f64 = 6371.0088;
/// The radius and the value of π that TSPLIB's GEO distances are defined with.
const TSPLIB_RADIUS: f64 = 6378.388;
const TSPLIB_PI: f64 = 3_141_592.0 / 1e6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Metric {
    Euclidean,
    /// Euclidean, rounded down.
    Floor,
    /// Euclidean, rounded to the nearest whole number.
    Round,
    Manhattan,
    /// Kilometres along a great circle, between points given as longitude and latitude.
    Haversine,
    /// TSPLIB's CEIL_2D.
    Ceil,
    /// TSPLIB's ATT.
    Att,
    /// TSPLIB's GEO, between points given as latitude and longitude in degrees and minutes.
    Geo,
    /// TSPLIB's MAN_2D.
    RoundManhattan,
    /// TSPLIB's MAX_2D.
    RoundMaximum,
}

impl Metric {
    pub(super) fn is_whole(self) -> bool {
        !matches!(self, Self::Euclidean | Self::Manhattan | Self::Haversine)
    }

    pub(super) fn position(self, [x, y]: [f64; 2]) -> Position {
        let on_sphere = |longitude: f64, latitude: f64| {
            [latitude.cos() * longitude.cos(), latitude.cos() * longitude.sin(), latitude.sin()]
        };
        let from_minutes =
            |angle: f64| TSPLIB_PI * (angle.trunc() + 5.0 * angle.fract() / 3.0) / 180.0;
        match self {
            Self::Haversine => on_sphere(x.to_radians(), y.to_radians()),
            Self::Geo => on_sphere(from_minutes(y), from_minutes(x)),
            _ => [x, y, 0.0],
        }
    }

    /// The cost between points whose coordinates differ by this much.
    #[inline(always)]
    pub(super) fn cost(self, [x, y, z]: Position) -> f64 {
        let plane = x * x + y * y;
        let angle = || {
            let chord = (plane + z * z).sqrt();
            if chord < 2.0 { 2.0 * (0.5 * chord).asin() } else { PI }
        };
        match self {
            Self::Euclidean => plane.sqrt(),
            Self::Floor => plane.sqrt().floor(),
            Self::Round => (plane.sqrt() + 0.5).floor(),
            Self::Ceil => plane.sqrt().ceil(),
            Self::Att => (plane / 10.0).sqrt().ceil(),
            Self::Manhattan => x.abs() + y.abs(),
            Self::RoundManhattan => (x.abs() + y.abs() + 0.5).floor(),
            Self::RoundMaximum => (x.abs().max(y.abs()) + 0.5).floor(),
            Self::Haversine => EARTH_RADIUS * angle(),
            Self::Geo if plane + z * z == 0.0 => 0.0,
            Self::Geo => (TSPLIB_RADIUS * angle() + 1.0).floor(),
        }
    }
}
