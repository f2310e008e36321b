//! Roads as GeoJSON lines. Properties name the two ends, or else lines meet where they end.

use rustc_hash::FxHashSet;

use super::directions::{Way, flag};
use super::document::Document;
use super::lookalikes::no_graph;
use super::node_link::{ends, keep};
use crate::Result;
use crate::io::draft::Draft;
use crate::io::features::{self, Feature, features, is_on_globe};
use crate::io::json::Json;
use crate::io::names::{self, LENGTHS, counted};
use crate::io::text::Text;

/// The attribute for a length that comes from the geometry.
const MEASURED: &str = "length";

pub(super) fn read(text: &Text, draft: &mut Draft) -> Result<()> {
    let json = Json::new(text)?;
    let (lines, others): (Vec<_>, Vec<_>) = features(&json).partition(Feature::is_line);
    let first = lines.first().ok_or_else(|| no_graph(text, "GeoJSON without lines"))?;
    let paths = lines.iter().map(|line| path(line, &json)).collect::<Result<Vec<_>>>()?;
    draft.is_geographic =
        features::is_geographic(&json) && paths.iter().flatten().copied().all(is_on_globe);
    let options = draft.options;
    let has_names = ends(&first.properties, options).is_ok() || options.columns()[..2] != [None; 2];
    let has_lengths = options.weight_column.is_some()
        || options.strengths
        || lines.iter().any(|line| {
            line.properties.texts().any(|field| LENGTHS.contains(&names::key(field.0).as_str()))
        });
    let mut document = Document::new(text);
    for (feature, path) in lines.iter().zip(&paths) {
        let line = json.line(feature.node);
        let properties = &feature.properties;
        let positions = [path[0], path[path.len() - 1]];
        let mut labels = positions.map(|position| Some(label(position)));
        let mut structural = Vec::new();
        if has_names {
            let fields = ends(properties, options)
                .map_err(|cause| json.error(feature.node, cause))?
                .map(|at| &properties.0[at]);
            labels = fields.map(|field| field.1.text().map(String::from));
            structural.extend(fields.map(|field| field.0.as_str()));
        }
        let way = ["oneway", "directed"].iter().find_map(|name| flag(&properties.text(name)?));
        let [tail, head] = if way == Some(Way::Backward) { [1, 0] } else { [0, 1] }
            .map(|end| labels[end].as_deref());
        let edge = document.edge(tail, head, way.map(|way| way != Way::Both), line)?;
        keep(&mut document.edge_attributes, edge, properties, &structural, line);
        if !has_lengths {
            document.edge_attributes.set(
                Some(edge),
                MEASURED,
                &length(path, draft.is_geographic).to_string(),
                line,
            );
        }
        for (label, position) in labels.iter().zip(positions) {
            let vertex = label.as_ref().and_then(|label| document.ids.find(label));
            for (axis, value) in ["x", "y"].into_iter().zip(position).filter(|_| vertex.is_some()) {
                document.vertex_attributes.set(vertex, axis, &value.to_string(), line);
            }
        }
    }
    document.declare_all();
    let mut skipped = 0;
    for feature in others {
        let place = feature
            .is_point()
            .then(|| feature.parts(&json))
            .transpose()?
            .map(|parts| label(parts[0][0]));
        let id = ["id", "osmid", "node_id"]
            .iter()
            .find_map(|name| feature.properties.text(name))
            .map(String::from);
        match place.and_then(|place| document.ids.find(&if has_names { id? } else { place })) {
            Some(vertex) => keep(
                &mut document.vertex_attributes,
                vertex,
                &feature.properties,
                &["x", "y"],
                json.line(feature.node),
            ),
            None => skipped += 1,
        }
    }
    if skipped > 0 {
        draft.note(format!(
            "ignored {} neither a line nor the end of one",
            counted(skipped, "feature that is", "features that are")
        ));
    }
    if !has_lengths && options.wants_lengths() {
        let unit = if draft.is_geographic { "metres" } else { "the unit of the coordinates" };
        draft.note(format!("the lengths are those of the lines, in {unit}"));
    }
    if !has_names {
        note_junctions(&paths, draft);
    }
    document.finish(draft, false)
}

fn label([x, y]: [f64; 2]) -> String {
    format!("({}, {})", x + 0.0, y + 0.0)
}

/// The positions of a line, whose parts must follow each other.
fn path(line: &Feature, json: &Json) -> Result<Vec<[f64; 2]>> {
    let parts = line.parts(json)?;
    if parts.windows(2).any(|pair| pair[0].last() != pair[1].first()) {
        return Err(json.error(
            line.node,
            "the parts of this line do not follow each other; split it into single parts",
        ));
    }
    Ok(parts.concat())
}

fn length(path: &[[f64; 2]], is_geographic: bool) -> f64 {
    const EARTH_RADIUS_IN_METRES: f64 = 6_371_008.8;
    let step = |pair: &[[f64; 2]]| {
        let [[x, y], [next_x, next_y]] = [pair[0], pair[1]];
        if !is_geographic {
            return (next_x - x).hypot(next_y - y);
        }
        let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
        let angle = haversine(next_y - y)
            + y.to_radians().cos() * next_y.to_radians().cos() * haversine(next_x - x);
        2.0 * EARTH_RADIUS_IN_METRES * angle.sqrt().min(1.0).asin()
    };
    path.windows(2).map(step).sum()
}

/// Lines that share a position in their middle are not joined there.
fn note_junctions(paths: &[Vec<[f64; 2]>], draft: &Draft) {
    let key = |position: &[f64; 2]| position.map(|value| (value + 0.0).to_bits());
    let mut seen: FxHashSet<_> =
        paths.iter().flat_map(|path| [&path[0], &path[path.len() - 1]]).map(key).collect();
    let middles = paths
        .iter()
        .flat_map(|path| path.windows(3))
        .filter(|three| three[0] != three[1] && three[1] != three[2]);
    if let Some(shared) = middles.map(|three| three[1]).find(|position| !seen.insert(key(position)))
    {
        draft.note(format!(
            "lines are joined only at their ends, but some meet in the middle, as at {}; \
             split them there",
            label(shared)
        ));
    }
}
