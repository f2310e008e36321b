//! TSPLIB, after Reinelt, "TSPLIB 95": points with a metric, or an explicit matrix.

use rustc_hash::FxHashMap;

use super::points::{PointMetric, Points};
use crate::Result;
use crate::base::memory;
use crate::graph::Labels;
use crate::io::attributes::About;
use crate::io::cost_table::CostTable;
use crate::io::formats::line::{Line, statements};
use crate::io::names::quoted;
use crate::io::number::{finite, parse_amount};
use crate::io::text::Text;

pub(super) enum Content {
    Points(Points),
    Costs(CostTable),
}

pub(super) fn read(text: &Text) -> Result<Content> {
    const BYTES_PER_BYTE: f64 = 24.0;
    memory::require(
        BYTES_PER_BYTE * text.content().len() as f64,
        &text.name,
        "use a machine with more memory",
    )?;
    let mut keys = FxHashMap::default();
    let mut section = "";
    let mut labels = Labels::default();
    let mut positions = Vec::new();
    let mut weights = Vec::new();
    let mut demands = Vec::new();
    for mut line in statements(text) {
        if line.content.starts_with(|c: char| c.is_ascii_uppercase()) {
            let (key, value) = line.content.split_once(':').unwrap_or((line.content, ""));
            section = key.trim();
            keys.insert(section, Line::new(text, line.number, value));
            continue;
        }
        match section {
            "NODE_COORD_SECTION" => {
                let label = line.next().unwrap_or_default();
                if labels.intern(label) as usize != positions.len() {
                    return Err(line.error(format!("the node {} comes twice", quoted(label))));
                }
                positions.push([coordinate(&mut line)?, coordinate(&mut line)?]);
            }
            "EDGE_WEIGHT_SECTION" => {
                for word in line.clone() {
                    weights.push(parse_amount(word, "weight").map_err(|cause| line.error(cause))?);
                }
            }
            "DEMAND_SECTION" => demands.push(line),
            _ => {}
        }
    }
    let count = keys
        .get("DIMENSION")
        .ok_or_else(|| text.error("the DIMENSION is missing"))?
        .clone()
        .vertex_count()?;
    let kind = keys
        .get("EDGE_WEIGHT_TYPE")
        .ok_or_else(|| text.error("the EDGE_WEIGHT_TYPE is missing"))?;
    let metric = match kind.content {
        "EXPLICIT" => None,
        "EUC_2D" => Some(PointMetric::Round),
        "CEIL_2D" => Some(PointMetric::Ceil),
        "ATT" => Some(PointMetric::Att),
        "GEO" => Some(PointMetric::Geo),
        "MAN_2D" => Some(PointMetric::RoundManhattan),
        "MAX_2D" => Some(PointMetric::RoundMaximum),
        other => return Err(kind.error(format!("TSPLIB's distance {} is not read", quoted(other)))),
    };
    let mut entries = Vec::new();
    if metric.is_none() {
        let layout = keys
            .get("EDGE_WEIGHT_FORMAT")
            .ok_or_else(|| text.error("the EDGE_WEIGHT_FORMAT is missing"))?;
        entries = matrix(text, layout, count, &weights)?;
        labels = Labels::numbered(1..=count);
    }
    if labels.len() != count || count == 0 {
        let evidence = format!("the header promises {count} nodes, and there are {}", labels.len());
        return Err(if labels.len() < count {
            text.truncated(evidence)
        } else {
            text.error(evidence)
        });
    }
    let mut about = About::default();
    for mut line in demands {
        let label = line.next().unwrap_or_default();
        let node = labels
            .find(label)
            .ok_or_else(|| line.error(format!("there is no node {}", quoted(label))))?;
        about.attributes.set(Some(node), "demand", line.next().unwrap_or_default(), line.number);
    }
    Ok(match metric {
        Some(metric) => {
            Content::Points(Points { labels, positions, is_geographic: false, metric, about })
        }
        None => {
            Content::Costs(CostTable { sites: labels.clone(), clients: labels, entries, about })
        }
    })
}

fn coordinate(line: &mut Line) -> Result<f64> {
    let word = line.next().unwrap_or_default();
    finite(word.parse().ok(), word, "coordinate").map_err(|cause| line.error(cause))
}

/// A row is a site, from which the way leads to each client. A node serves itself at no cost.
fn matrix(
    text: &Text,
    layout: &Line,
    count: usize,
    weights: &[f64],
) -> Result<Vec<(u32, u32, f64)>> {
    let columns: fn(usize, usize) -> std::ops::Range<usize> = match layout.content {
        "FULL_MATRIX" => |_, count| 0..count,
        "UPPER_ROW" | "LOWER_COL" => |row, count| row + 1..count,
        "LOWER_ROW" | "UPPER_COL" => |row, _| 0..row,
        "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => |row, count| row..count,
        "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => |row, _| 0..row + 1,
        other => return Err(layout.error(format!("unknown layout {}", quoted(other)))),
    };
    let promised: usize = (0..count).map(|row| columns(row, count).len()).sum();
    if promised != weights.len() {
        let evidence =
            format!("the header promises {promised} weights, and there are {}", weights.len());
        return Err(if weights.len() < promised {
            text.truncated(evidence)
        } else {
            text.error(evidence)
        });
    }
    let places = (0..count)
        .flat_map(|row| columns(row, count).map(move |column| (row as u32, column as u32)));
    let mut entries: Vec<_> = (0..count as u32).map(|node| (node, node, 0.0)).collect();
    for ((row, column), &weight) in places.zip(weights).filter(|((row, column), _)| row != column) {
        entries.push((column, row, weight));
        if layout.content != "FULL_MATRIX" {
            entries.push((row, column, weight));
        }
    }
    entries.sort_unstable_by_key(|entry| (entry.0, entry.1));
    Ok(entries)
}
