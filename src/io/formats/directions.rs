//! Columns that give the direction of each edge.

use crate::Result;
use crate::io::draft::{Direction, Draft};
use crate::io::matrix::truth;
use crate::io::names::{self, quoted};
use crate::io::table::{Row, Table};

/// Which ways a row's edge may be taken.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Way {
    Both,
    Forward,
    Backward,
}

#[derive(Clone, Copy)]
pub(super) struct Directions {
    pub position: usize,
    way: Reading,
}

type Reading = fn(&str) -> Option<Way>;

impl Directions {
    pub fn find(table: &Table, draft: &mut Draft) -> Option<Self> {
        let names = table.names();
        let is_aequilibrae = names::position(names, "a_node").is_some();
        let columns: [(&str, Reading); 4] =
            [("type", gephi), ("directed", flag), ("oneway", flag), ("direction", flag)];
        let found = columns.into_iter().find_map(|(name, way)| {
            let position =
                names::position(names, name).filter(|_| name != "direction" || is_aequilibrae)?;
            let is_end = [table.position(0), table.position(1)].contains(&Some(position));
            let mut cells = table.sample.iter().map(|row| row.cell(position));
            (!is_end && cells.any(|cell| !cell.is_empty() && way(cell).is_some()))
                .then_some((name, Self { position, way }))
        });
        let (name, directions) = found?;
        if name != "type" && !draft.options.undirected {
            draft.note(format!(
                "the column {} gives the direction of each edge",
                quoted(&names[directions.position])
            ));
            draft.direction = Direction::Mirrored;
        }
        Some(directions)
    }

    pub fn of(self, row: &Row) -> Result<Way> {
        let cell = row.cell(self.position);
        (self.way)(cell).ok_or_else(|| row.error(format!("{} is no direction", quoted(cell))))
    }
}

fn gephi(cell: &str) -> Option<Way> {
    [("directed", Way::Forward), ("undirected", Way::Both), ("mutual", Way::Both), ("", Way::Both)]
        .into_iter()
        .find_map(|(word, way)| word.eq_ignore_ascii_case(cell).then_some(way))
}

/// As GMNS, OpenStreetMap and AequilibraE write it.
pub(super) fn flag(cell: &str) -> Option<Way> {
    match cell {
        "-1" => Some(Way::Backward),
        "" | "NA" | "NULL" => Some(Way::Both),
        _ => truth(cell).map(|is_arc| if is_arc { Way::Forward } else { Way::Both }),
    }
}
