//! What a chart shows.

use super::axis::Scale;

pub(crate) struct Chart {
    /// Each axis has a title and a scale.
    pub x: (String, Scale),
    pub y: (String, Scale),
    pub stroke: Stroke,
    pub series: Vec<Series>,
    /// The points that lack a proof, which get a cross.
    pub unproven: Vec<(f64, f64)>,
}

pub(crate) struct Series {
    pub name: String,
    pub points: Vec<(f64, f64)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stroke {
    Straight,
    /// Each value holds until the next point, and the last one to the right edge.
    Steps,
}

impl Chart {
    pub fn against_k(y: (String, Scale), mut series: Vec<Series>) -> Self {
        series.iter_mut().for_each(|series| series.points.sort_by(|a, b| a.0.total_cmp(&b.0)));
        Self {
            x: ("k".to_owned(), Scale::Linear),
            y,
            stroke: Stroke::Straight,
            series,
            unproven: Vec::new(),
        }
    }

    /// Whether it shows nothing, or only zeros.
    pub fn is_blank(&self) -> bool {
        self.series.iter().flat_map(|series| &series.points).all(|point| point.1 == 0.0)
    }
}

/// What a legend calls the crosses.
pub(super) const UNPROVEN: &str = "not proven";
