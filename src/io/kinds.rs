//! Tells what a table holds: edges, points, costs or a matrix.

use super::annotate::Axes;
use super::matrix::{Looks, Matrix};
use super::names::key;
use super::number::{is_number, parse};
use super::options::ReadFlags;
use super::table::{
    CLIENT, Column, SIDES, SITE, SOURCE, SampleRow, TARGET, Table, has_names, is_index,
};
use super::text::Text;
use crate::base::notes::Notes;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Edges,
    Points,
    /// Whole numbers under `x,y`.
    PointsOrEdges,
    /// Rows of a site, a client and a cost, or a rectangular matrix.
    Costs,
    Adjacencies,
    /// A square of numbers without labels.
    AdjacenciesOrEdges,
}

pub(super) const AXES: [Column; 2] = [
    Column {
        names: &["x", "lon", "longitude", "lng", "long", "easting", "wkt", "geometry", "geom"],
        required: false,
    },
    Column { names: &["y", "lat", "latitude", "northing"], required: false },
];

/// A table that cannot be read counts as edges, whose reader says what is wrong.
pub(super) fn of_table(text: &Text, options: &ReadFlags) -> Kind {
    let unheard = Notes::default();
    let names_ends = options.source_column.is_some() || options.target_column.is_some();
    let looks = Matrix::new(text, &unheard).map_or(Looks::Other, |matrix| matrix.looks());
    if looks == Looks::Square && !names_ends {
        return Kind::Adjacencies;
    }
    let Ok(table) = Table::raw(None, text, &[SOURCE, TARGET], &|_| false, &unheard) else {
        return Kind::Edges;
    };
    let has_point = |row: &SampleRow| row.cells.iter().any(|cell| wkt_point(cell).is_some());
    let sides = [SITE, CLIENT].map(|side| Column { names: &side.names[..SIDES], ..side });
    for (at, row) in table.sample.iter().enumerate().take(5) {
        let below = &table.sample[at + 1..];
        if names_ends
            || row.cells.iter().any(|cell| is_number(cell))
            || has_names(&row.cells, &[SOURCE, TARGET])
        {
            break;
        }
        if looks == Looks::Other && has_names(&row.cells, &sides) && row.width() > 2 {
            return Kind::Costs;
        }
        if let Some(Axes { columns, is_geographic }) = Axes::among(&row.cells)
            && (is_geographic && below.is_empty()
                || below.iter().any(|next| columns.iter().all(|&at| is_number(next.cell(at)))))
        {
            let is_whole = |at: usize| {
                table
                    .sample
                    .iter()
                    .filter_map(|row| parse(row.cell(at)))
                    .all(|value| value.fract() == 0.0)
            };
            let come_first =
                row.cells[..columns[0]].iter().all(|name| is_index(name) && key(name) != "id");
            return if !is_geographic && come_first && columns.into_iter().all(is_whole) {
                Kind::PointsOrEdges
            } else {
                Kind::Points
            };
        }
        if below.first().is_some_and(has_point) && !has_point(row) {
            return Kind::Points;
        }
    }
    match looks {
        _ if names_ends => Kind::Edges,
        Looks::BareSquare => Kind::AdjacenciesOrEdges,
        Looks::Rectangular => Kind::Costs,
        _ => Kind::Edges,
    }
}

/// The position in `POINT (8.5 47.4)`.
pub(super) fn wkt_point(cell: &str) -> Option<[f64; 2]> {
    let (kind, rest) = cell.split_once('(')?;
    let mut numbers = rest
        .strip_suffix(')')?
        .split_whitespace()
        .map(|word| word.parse().ok().filter(|value: &f64| value.is_finite()));
    ["point", "pointz"]
        .contains(&key(kind).as_str())
        .then(|| Some([numbers.next()??, numbers.next()??]))?
}
