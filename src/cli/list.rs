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
    let describe = |entry: &Entry| {
        let methods = (entry.methods)();
        json!({"name": entry.name, "about": entry.about, "sense": entry.sense, "methods": methods})
    };
    let reason = |kind: BackendKind| Some((kind.name(), kind.open().err()?.to_string()));
    let missing: Vec<_> = BackendKind::ALL.into_iter().filter_map(reason).collect();
    let describe_missing =
        |(name, reason): &(&str, String)| json!({"name": name, "reason": reason});
    let listing = json!({
        "schema": Outcome::SCHEMA,
        "problems": entries.iter().map(describe).collect::<Vec<_>>(),
        "backends": BackendKind::detect(),
        "missing_backends": missing.iter().map(describe_missing).collect::<Vec<_>>(),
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
    page.extend(missing.iter().map(|(_, reason)| format!("not found: {reason}\n")));
    console.result(&listing, &page, None).map(|()| Exit::Success)
}
