//! What a reader wants from a table, and what the user says of it.

use super::cells::Separator;

/// A wanted column: the header names it may go by (lower case, the usual one first).
/// Without a header, columns are taken in order.
pub struct Column {
    pub names: &'static [&'static str],
    pub required: bool,
}

/// Whether a cell names a vertex of a graph that is known already. Such a cell is no title, header
/// or comment.
pub(in crate::io) type IsLabel<'a> = &'a dyn Fn(&str) -> bool;

/// What the user says of a table.
#[derive(Clone, Copy, Default)]
pub(in crate::io) struct Stated<'a> {
    pub separator: Option<Separator>,
    /// The name or the number of each of the first wanted columns.
    pub columns: [Option<&'a str>; 3],
}

impl<'a> Stated<'a> {
    pub fn columns(columns: [Option<&'a str>; 3]) -> Self {
        Self { separator: None, columns }
    }
}

/// Names at the same place in the two lists go together.
pub(in crate::io) const SOURCE: Column = Column {
    names: &[
        "source", "from", "origin", "src", "node1", "vertex1", "id1", "nodea", "tail", "sender",
        "ego", "parent", "init", "v1", "u", "i", "start", "anode", "fnode", "inode",
    ],
    required: true,
};

pub(in crate::io) const TARGET: Column = Column {
    names: &[
        "target",
        "to",
        "destination",
        "dst",
        "node2",
        "vertex2",
        "id2",
        "nodeb",
        "head",
        "receiver",
        "alter",
        "child",
        "term",
        "v2",
        "v",
        "j",
        "end",
        "bnode",
        "tnode",
        "jnode",
        "dest",
        "tgt",
        "recipient",
        "sink",
    ],
    required: true,
};

pub(in crate::io) const VERTEX: Column = Column {
    names: &[
        "vertex",
        "node",
        "id",
        "name",
        "label",
        "vertices",
        "nodes",
        "site",
        "facility",
        "candidate",
        "client",
        "set",
        "user",
        "zone",
        "v",
    ],
    required: true,
};

/// With [`CLIENT`], the two sides of a table of costs. The first [`SIDES`] names are theirs alone.
pub(in crate::io) const SITE: Column = Column {
    names: &[
        "site",
        "facility",
        "depot",
        "warehouse",
        "store",
        "candidate",
        "supplier",
        "source",
        "origin",
        "from",
    ],
    required: true,
};
pub(in crate::io) const CLIENT: Column = Column {
    names: &[
        "client",
        "customer",
        "demandpoint",
        "demandid",
        "patient",
        "consumer",
        "demandnode",
        "target",
        "destination",
        "to",
    ],
    required: true,
};
pub(in crate::io) const SIDES: usize = 7;
