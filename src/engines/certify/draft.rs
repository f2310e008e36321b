//! A certificate in the making. It can be closed and written at any moment.

use std::io::{self, Write};

use crate::certificate::{Claim, Header, Statement};

pub(crate) struct Draft {
    pub(super) header: Header,
    pub(super) steps: Vec<String>,
    /// The regions without an end so far. The claim's bound holds in each.
    pub(super) open: usize,
}

impl Draft {
    /// It claims only `trivial_bound`, which needs no step.
    pub(super) fn new(statement: &Statement, trivial_bound: String) -> Self {
        let header = Header {
            certificate: Header::VERSION,
            problem: statement.problem.to_owned(),
            claim: Claim { objective: None, bound: Some(trivial_bound), solution: None },
            scale: "1".to_owned(),
            grain: "1".to_owned(),
            sites: statement.sites.clone(),
            clients: statement.clients.clone(),
        };
        Self { header, steps: Vec::new(), open: 1 }
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        serde_json::to_writer(&mut *out, &self.header)?;
        writeln!(out)?;
        let ends = std::iter::repeat_n("end", self.open);
        self.steps
            .iter()
            .map(String::as_str)
            .chain(ends)
            .try_for_each(|step| writeln!(out, "{step}"))
    }
}
