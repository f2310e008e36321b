//! Coordinates and attributes, in the form that maps and GraphML output take.

use super::attributes::Attributes;
use super::names::{key, words};
use super::number::parse;
use crate::Result;
use crate::base::memory;
use crate::graph::Labels;
use crate::graph::annotations::{Annotations, Attribute};

/// The two columns that hold coordinates.
#[derive(Clone, Copy)]
pub(super) struct Axes {
    pub columns: [usize; 2],
    pub is_geographic: bool,
}

impl Axes {
    /// Whole names count before single words, as in `stop_lat`. A word must occur only once, since
    /// `from_lat` and `to_lat` belong to an edge.
    pub fn among(names: &[impl AsRef<str>]) -> Option<Self> {
        const DEGREES: [&[&str]; 2] = [&["lon", "longitude", "lng", "long"], &["lat", "latitude"]];
        const PLANE: [&[&str]; 2] =
            [&["x", "xcoord", "coordx", "easting"], &["y", "ycoord", "coordy", "northing"]];
        let find = |usual: &[&str], by_word: bool| {
            let parts = |name: &str| if by_word { words(name) } else { vec![key(name)] };
            let mut fitting = (0..names.len()).filter(|&at| {
                parts(names[at].as_ref()).iter().any(|part| usual.contains(&part.as_str()))
            });
            fitting.next().filter(|_| !by_word || fitting.next().is_none())
        };
        [(DEGREES, false), (PLANE, false), (DEGREES, true), (PLANE, true)].into_iter().find_map(
            |(axes, by_word)| {
                let columns = [find(axes[0], by_word)?, find(axes[1], by_word)?];
                (columns[0] != columns[1])
                    .then_some(Self { columns, is_geographic: axes == DEGREES })
            },
        )
    }
}

/// With the coordinates that are among the attributes.
pub(super) fn annotations(labels: &Labels, attributes: &Attributes) -> Result<Annotations> {
    let vertex_attributes = columns(attributes, labels.len())?;
    let axes = Axes::among(&attributes.names());
    let position = |axes: Axes, vertex: usize| {
        let number = |column: usize| {
            parse(vertex_attributes[column].values[vertex].as_deref()?)
                .filter(|value| value.is_finite())
        };
        Some([number(axes.columns[0])?, number(axes.columns[1])?])
    };
    let coordinates = axes.map_or(Vec::new(), |axes| {
        (0..labels.len()).map(|vertex| position(axes, vertex)).collect()
    });
    Ok(Annotations {
        labels: labels.clone(),
        coordinates,
        geographic: axes.is_some_and(|axes| axes.is_geographic),
        vertex_attributes,
        ..Annotations::default()
    })
}

pub(super) fn columns(attributes: &Attributes, count: usize) -> Result<Vec<Attribute>> {
    const BYTES_PER_VALUE: f64 = 48.0;
    let names = attributes.names();
    memory::require(
        BYTES_PER_VALUE * names.len() as f64 * count as f64,
        "keeping the attributes",
        "leave out --plot and --assignments",
    )?;
    let column = |(at, name): (usize, &str)| {
        let values =
            attributes.column(at, count).into_iter().map(|value| Some(value?.text.clone()));
        Attribute { name: name.to_owned(), values: values.collect() }
    };
    Ok(names.into_iter().enumerate().map(column).collect())
}
