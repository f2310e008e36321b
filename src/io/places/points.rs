//! Points from a table or from GeoJSON.

use crate::Result;
use crate::base::memory;
use crate::base::notes::Notes;
use crate::graph::Labels;
use crate::io::annotate::Axes;
use crate::io::attributes::{About, Attributes};
use crate::io::draft::Draft;
use crate::io::features::{self, features, is_on_globe};
use crate::io::json::{Json, is_json};
use crate::io::kinds::{AXES, wkt_point};
use crate::io::names::{counted, key, quoted};
use crate::io::table::{Table, VERTEX, has_names, is_identifier, is_index};
use crate::io::text::Text;

/// The distance that a file of points asks for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum PointMetric {
    Euclidean,
    Haversine,
    /// TSPLIB's `EUC_2D`.
    Round,
    /// TSPLIB's `CEIL_2D`.
    Ceil,
    /// TSPLIB's pseudo-Euclidean `ATT`.
    Att,
    /// TSPLIB's `GEO`. Positions are latitude and longitude, as degrees.minutes.
    Geo,
    /// TSPLIB's `MAN_2D`.
    RoundManhattan,
    /// TSPLIB's `MAX_2D`.
    RoundMaximum,
}

#[derive(Debug)]
pub(crate) struct Points {
    pub labels: Labels,
    /// x and y, or longitude and latitude; finite, and at least one.
    pub positions: Vec<[f64; 2]>,
    pub is_geographic: bool,
    pub metric: PointMetric,
    pub(in crate::io) about: About,
}

impl Points {
    /// The positions as a map shows them.
    pub(super) fn drawn(&self) -> impl Iterator<Item = [f64; 2]> {
        let degrees = |value: f64| value.trunc() + value.fract() * 100.0 / 60.0;
        self.positions.iter().map(move |&[x, y]| {
            if self.metric == PointMetric::Geo { [degrees(y), degrees(x)] } else { [x, y] }
        })
    }
}

#[derive(Default)]
struct Found {
    positions: Vec<[f64; 2]>,
    attributes: Attributes,
    is_geographic: bool,
}

pub(super) fn read(text: &Text, notes: &Notes) -> Result<Points> {
    const BYTES_PER_BYTE: f64 = 12.0;
    memory::require(
        BYTES_PER_BYTE * text.content().len() as f64,
        &text.name,
        "drop the columns that are not needed",
    )?;
    let Found { positions, attributes, is_geographic } =
        if is_json(text) { from_features(text, notes)? } else { from_table(text, notes)? };
    if positions.is_empty() {
        return Err(text.error("the file holds no points"));
    }
    let labels = labels(&attributes, positions.len(), text, notes);
    let metric = if is_geographic { PointMetric::Haversine } else { PointMetric::Euclidean };
    Ok(Points {
        labels,
        positions,
        is_geographic,
        metric,
        about: About { attributes, ..About::default() },
    })
}

fn from_table(text: &Text, notes: &Notes) -> Result<Found> {
    let table = Table::new(text, &AXES, &|_| false, notes)?;
    let Some(first) = table.sample.first() else { return Ok(Found::default()) };
    let mut names = table.names().to_vec();
    if names.is_empty() {
        names = match first.width() {
            2 => &["x", "y"][..],
            3 => &["id", "x", "y"],
            _ => {
                return Err(text
                    .error_at(first.line, "points without a header are rows of x y or of id x y"));
            }
        }
        .iter()
        .map(|&name| name.to_owned())
        .collect();
        notes.add(format!(
            "{}: there is no header, so the columns are read as {}",
            text.name,
            names.join(" ")
        ));
    }
    let axes = Axes::among(&names);
    let geometry = first.cells.iter().position(|cell| wkt_point(cell).is_some());
    let mut found =
        Found { is_geographic: axes.is_some_and(|axes| axes.is_geographic), ..Found::default() };
    let is_axis = |at: usize| axes.map_or(geometry == Some(at), |axes| axes.columns.contains(&at));
    table.for_each(|row| {
        let position = match (axes, geometry) {
            (Some(Axes { columns: [x, y], .. }), _) => {
                [row.number_at(x, &names[x])?, row.number_at(y, &names[y])?]
            }
            (_, Some(at)) => wkt_point(row.cell(at))
                .ok_or_else(|| row.error(format!("{} is not a point", quoted(row.cell(at)))))?,
            _ => return Err(text.error("the header has no x and y, and no lon and lat")),
        };
        if found.is_geographic && !is_on_globe(position) {
            return Err(
                row.error("this is no longitude and latitude; call projected columns x and y")
            );
        }
        for (at, name) in names.iter().enumerate().filter(|&(at, _)| !is_axis(at)) {
            let is_label = is_identifier(name) || has_names(&[name], &[VERTEX]);
            let value = if is_label { row.cell(at).into() } else { row.plain(at) };
            found.attributes.set(Some(found.positions.len() as u32), name, &value, row.line);
        }
        found.positions.push(position);
        Ok(())
    })?;
    if axes.is_none() && found.positions.iter().copied().all(is_on_globe) {
        notes.add(format!(
            "{}: the points are read as x and y; for degrees, give --metric haversine",
            text.name
        ));
    }
    Ok(found)
}

fn from_features(text: &Text, notes: &Notes) -> Result<Found> {
    let json = Json::new(text)?;
    let mut found = Found { is_geographic: features::is_geographic(&json), ..Found::default() };
    for feature in features(&json) {
        let parts = if feature.is_point() { feature.parts(&json)? } else { Vec::new() };
        let [part] = &parts[..] else {
            let kind = if feature.kind.is_empty() {
                "no geometry".to_owned()
            } else {
                quoted(&feature.kind)
            };
            return Err(json.error(
                feature.node,
                format!("expected one point, and found {kind}; of areas, save their centroids"),
            ));
        };
        for (name, value) in feature.properties.texts() {
            found.attributes.set(
                Some(found.positions.len() as u32),
                name,
                &value,
                json.line(feature.node),
            );
        }
        found.positions.push(part[0]);
    }
    if found.is_geographic && !found.positions.iter().copied().all(is_on_globe) {
        notes.add(format!(
            "{}: the coordinates are no degrees, so they are read as x and y",
            text.name
        ));
        found.is_geographic = false;
    }
    Ok(found)
}

/// The first column that names each point differently; the next one finds them too.
fn labels(attributes: &Attributes, count: usize, text: &Text, notes: &Notes) -> Labels {
    let names = attributes.names();
    let numeric = attributes.numeric();
    let rank = |name: &str| match () {
        _ if is_index(name) && key(name) != "id" || key(name) == "fid" => Some(2),
        _ if has_names(&[name], &[VERTEX]) && key(name) != "zone" || is_identifier(name) => Some(0),
        _ => (!numeric.contains(&name)).then_some(1),
    };
    let mut candidates: Vec<_> =
        (0..names.len()).filter_map(|at| Some((rank(names[at])?, at))).collect();
    candidates.sort_unstable();
    let distinct = |&(_, at): &(u8, usize)| {
        let mut labels = Labels::default();
        let mut values = attributes.column(at, count).into_iter().zip(0..);
        values
            .all(|(value, point)| value.is_some_and(|value| labels.intern(&value.text) == point))
            .then_some((at, labels))
    };
    const MOST_TRIED: usize = 20;
    let mut usable = candidates.iter().take(MOST_TRIED).filter_map(distinct);
    let chosen = usable.next();
    if let Some(&(0, first)) = candidates.first()
        && chosen.as_ref().is_none_or(|chosen| chosen.0 != first)
    {
        let instead = chosen
            .as_ref()
            .map_or("their numbers from 1".to_owned(), |chosen| quoted(names[chosen.0]));
        notes.add(format!(
            "{}: {} does not tell all points apart, so they go by {instead}",
            text.name,
            quoted(names[first])
        ));
    }
    let mut labels = chosen.map_or_else(|| Labels::numbered(1..=count), |chosen| chosen.1);
    if let Some((_, others)) = usable.next() {
        labels.add_aliases(&others);
    }
    labels
}

/// Gives the vertices the positions in the file of `--coordinates`, if there is one.
pub(in crate::io) fn add_coordinates(draft: &mut Draft) -> Result<()> {
    let Some(path) = &draft.options.coordinates else { return Ok(()) };
    let text = draft.input.text(path)?;
    let points = read(&text, draft.notes)?;
    let names = if points.is_geographic { ["lon", "lat"] } else { ["x", "y"] };
    let mut attributes = Attributes::default();
    let mut missing = Vec::new();
    for (label, vertex) in draft.builder.labels.iter().zip(0..) {
        let Some(point) = points.labels.find(label) else {
            missing.push(label);
            continue;
        };
        for (name, value) in names.iter().zip(points.positions[point as usize]) {
            attributes.set(Some(vertex), name, &value.to_string(), 1);
        }
    }
    if missing.len() == draft.builder.labels.len() {
        return Err(text.error(format!(
            "none of its points, such as {}, is a vertex",
            quoted(points.labels.get(0))
        )));
    }
    if let Some(first) = missing.first() {
        draft.notes.add(format!(
            "{}: no position for {}, such as {}",
            text.name,
            counted(missing.len(), "vertex", "vertices"),
            quoted(first)
        ));
    }
    attributes.append(&draft.vertex_attributes);
    draft.vertex_attributes = attributes;
    Ok(())
}
