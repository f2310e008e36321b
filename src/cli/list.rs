//! `exactnet list`: problems, methods and the back ends in this build.

use clap::{ArgMatches, Command};
use serde_json::json;

use super::{Console, Exit};
use crate::Result;
use crate::backend::BackendKind;
use crate::load::Entry;
use crate::problems::MethodInfo;
use crate::report::text;
use crate::solve::Outcome;

pub(super) fn command() -> Command {
    Command::new("list").about("List the problems, their methods and the back ends in this build")
}

pub(super) fn run(_: &ArgMatches, console: &Console) -> Result<Exit> {
    let entries = crate::load::all();
    let describe = |entry: &Entry| json!({"name": entry.name, "about": entry.about, "sense": entry.sense, "methods": (entry.methods)()});
    let listing = json!({
        "schema": Outcome::SCHEMA,
        "problems": entries.iter().map(describe).collect::<Vec<_>>(),
        "backends": BackendKind::AVAILABLE,
    });
    let mut page = String::new();
    for entry in &entries {
        let row = |method: MethodInfo| {
            [method.name, if method.exact { "exact" } else { "heuristic" }, method.summary]
                .map(str::to_owned)
                .to_vec()
        };
        page += &format!("{}: {}\n", entry.name, entry.about);
        let table = text::table(
            &["method", "kind", "what it does"],
            (entry.methods)().into_iter().map(row),
            usize::MAX,
        );
        page.extend(table.lines().skip(1).map(|line| format!("  {line}\n")));
        page += "\n";
    }
    page += &format!("back ends: {}\n", text::value(&listing["backends"]));
    console.result(&listing, &page, None).map(|()| Exit::Success)
}
