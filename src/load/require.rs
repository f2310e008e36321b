//! `--require`: limits on the sums of columns of the table of candidates.

use clap::{Arg, ArgAction, ArgMatches};

use crate::backend::Relation;
use crate::io::Input;
use crate::io::list::{self, Shape};
use crate::problems::Instance;
use crate::problems::requiring::Spellings;
use crate::solve::{Item, Requirement};
use crate::{Error, Result};

const FLAG: &str = "require";
/// Sums of larger amounts could overflow.
const LARGEST: f64 = 1e100;

#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub column: String,
    relation: Relation,
    limit: f64,
}

/// A problem that takes no requirements has the flag too, hidden, so that it can say which do.
pub(super) fn flag(is_taken: bool) -> Arg {
    let help = "Limit the sum of a column of --candidates @TABLE with <=, >= or =; may be \
                repeated, and makes -k optional and an upper limit";
    Arg::new(FLAG)
        .long(FLAG)
        .value_name("COLUMN<=N")
        .action(ArgAction::Append)
        .value_parser(parse)
        .hide(!is_taken)
        .help(help)
}

fn parse(text: &str) -> Result<Rule, String> {
    const SIGNS: [(&str, Relation); 6] = [
        ("<=", Relation::AtMost),
        (">=", Relation::AtLeast),
        ("==", Relation::Equal),
        ("≤", Relation::AtMost),
        ("≥", Relation::AtLeast),
        ("=", Relation::Equal),
    ];
    let split =
        SIGNS.iter().find_map(|&(sign, relation)| Some((text.rsplit_once(sign)?, relation)));
    let Some(((column, limit), relation)) =
        split.filter(|((column, _), _)| !column.trim().is_empty())
    else {
        return Err("write it as 'cost<=250', 'rural>=3' or 'sites=4', in quotes".to_owned());
    };
    let number = limit.trim().parse().ok().filter(|limit: &f64| limit.abs() <= LARGEST);
    let limit =
        number.ok_or_else(|| format!("'{}' is not a number such as 250 or 1.6e6", limit.trim()))?;
    Ok(Rule { column: column.trim().to_owned(), relation, limit })
}

pub(super) fn rules(flags: &ArgMatches) -> Vec<Rule> {
    flags.try_get_many(FLAG).ok().flatten().into_iter().flatten().cloned().collect()
}

/// The table that the rules speak of.
pub(super) fn table(flags: &ArgMatches) -> Result<&str> {
    let candidates = flags.try_get_one::<String>("candidates").ok().flatten();
    candidates.map(String::as_str).filter(|list| list.starts_with('@')).ok_or_else(|| {
        Error::usage("--require sums a column of a table: give it as --candidates @table.csv")
    })
}

pub(super) fn impose(
    instance: &mut Instance,
    rules: Vec<Rule>,
    table: &str,
    input: &Input,
) -> Result<()> {
    let space = instance.problem.space();
    let has = |is_edge: bool| {
        space.items.iter().chain(&space.fixed).any(|item| matches!(item, Item::Edge(..)) == is_edge)
    };
    let shape = match (has(false), has(true)) {
        (true, false) => Shape::Singles,
        (false, true) => Shape::Pairs,
        _ => Shape::Either,
    };
    let rows = list::item_table(
        table,
        instance.problem.item_labels(),
        shape,
        &input.required_columns,
        "--candidates",
        input,
    )?;
    let spellings = Spellings::new(instance);
    for (Rule { column, relation, limit }, values) in rules.into_iter().zip(&rows.columns) {
        let mut requirement = Requirement {
            name: column,
            relation,
            limit,
            amounts: Default::default(),
            default: 0.0,
        };
        for (&item, &value) in rows.items.iter().zip(values) {
            let mut earlier = spellings
                .of(item)
                .filter_map(|item| requirement.amounts.insert(item, value))
                .collect::<Vec<_>>()
                .into_iter();
            let fault = if value.abs() > LARGEST {
                "too large a"
            } else if earlier.any(|other| other != value) {
                "a second, different"
            } else {
                continue;
            };
            let name = &instance.elements(&[item])[0];
            return Err(Error::in_file(
                &table[1..],
                format!("{name} has {fault} {}", requirement.name),
            ));
        }
        for item in space.fixed.iter().filter(|item| !requirement.amounts.contains_key(item)) {
            let name = &instance.elements(&[*item])[0];
            input.notes.add(format!(
                "{}: the fixed {name} has no row, so it counts 0 in every requirement",
                &table[1..]
            ));
        }
        instance.requirements.push(requirement);
    }
    let written: Vec<String> = instance.requirements.rows().map(Requirement::to_string).collect();
    instance.parameters.insert(FLAG.to_owned(), written.into());
    Ok(())
}
