//! Turns a study's options into its cases: the combinations of their values.

use std::collections::BTreeMap;

use clap::{Arg, Command};
use toml::{Spanned, Value};

use super::instances::InstanceFile;
use super::methods::Variant;
use super::planner::{Planner, reading_command};
use super::setting::{Setting, name_of, value_of};
use super::suite::{Options, Study, unknown};
use super::values::{Context, needs};
use crate::Result;

const MOST_CASES: usize = 100_000;

/// Flags that the runner sets itself, each with what a study writes instead.
const RESERVED: [(&str, &str); 9] = [
    ("method", "use the study's `methods`"),
    ("backend", "use the study's `backends`"),
    ("seed", "use the study's `seeds`"),
    ("time-limit", "set it on the study, outside its options"),
    ("threads", "set it on the study, outside its options"),
    ("output", "results go to the log"),
    ("assignments", "solve the case alone for them"),
    ("certificate", "run `bench` with --certificates"),
    ("plot", "plots come from the log"),
];

type Written<'a> = (&'a Arg, &'a Spanned<Value>);

fn is_for_reading(name: &str, reading: &Command) -> bool {
    reading.get_arguments().any(|flag| flag.get_long() == Some(name))
}

impl Planner<'_> {
    /// The cases of a study on this instance that the filter keeps.
    pub(super) fn cases(
        &self,
        solve: &Command,
        instance: &InstanceFile,
        study: &Study,
    ) -> Result<Vec<Vec<Setting>>> {
        let options =
            self.in_order(solve, &[&instance.advice, &study.options, &instance.options])?;
        let names = || options.iter().map(|(flag, _)| name_of(flag));
        if let Some(wrong) =
            study.paired.iter().find(|name| names().all(|own| own != name.get_ref()))
        {
            return Err(self
                .source
                .error(wrong, unknown("option in this study called", wrong.get_ref(), names())));
        }
        let paired: Vec<_> = study.paired.iter().map(|name| name.get_ref().as_str()).collect();
        let mut cases = self.expand(&options, instance, Vec::new(), &paired)?;
        cases.retain(|case| self.request.filter.keeps_budget(value_of(case, "k").ok()));
        for case in &mut cases {
            case.sort_by_cached_key(|setting| names().position(|name| name == setting.name));
        }
        Ok(cases)
    }

    /// A case's settings, with the method's own in place of those of the same name.
    pub(super) fn settings(
        &self,
        solve: &Command,
        instance: &InstanceFile,
        case: &[Setting],
        variant: &Variant,
    ) -> Result<Vec<Setting>> {
        let Some(place) = variant.options.values().next() else { return Ok(case.to_vec()) };
        let options = self.in_order(solve, &[&variant.options])?;
        let is_inherited =
            |setting: &&Setting| options.iter().all(|(flag, _)| name_of(flag) != setting.name);
        let inherited = case.iter().filter(is_inherited).cloned().collect();
        match <[_; 1]>::try_from(self.expand(&options, instance, inherited, &[])?) {
            Ok([settings]) => Ok(settings),
            Err(_) => Err(self.source.error(
                place,
                "a method's options take one value each; list the method again for another",
            )),
        }
    }

    /// A later layer overrides an earlier one. Rules need the graph, so the options that say how to
    /// read it come first. The budget comes last, so that it varies fastest.
    fn in_order<'o>(&self, solve: &'o Command, layers: &[&'o Options]) -> Result<Vec<Written<'o>>> {
        let reading = reading_command();
        let mut options = BTreeMap::new();
        for (name, value) in layers.iter().copied().flatten() {
            let flag = self.flag(solve, name, value)?;
            let order = (!is_for_reading(name, &reading), flag.get_id() == "budget", flag.get_id());
            options.insert(order, (flag, value));
        }
        Ok(options.into_values().collect())
    }

    /// Every way to extend `start` by a value of each option. An option waits for those that its
    /// value depends on.
    fn expand(
        &self,
        options: &[Written],
        instance: &InstanceFile,
        start: Vec<Setting>,
        paired: &[&str],
    ) -> Result<Vec<Vec<Setting>>> {
        let reading = reading_command();
        let mut waiting = options.to_vec();
        let mut cases = vec![start];
        let mut paired_count = None;
        while let Some(&(_, first)) = waiting.first() {
            let is_waiting = |name: &&str| waiting.iter().any(|(flag, _)| name_of(flag) == *name);
            let next = waiting
                .iter()
                .position(|(_, value)| !needs(value.get_ref()).iter().any(is_waiting));
            let next =
                next.ok_or_else(|| self.source.error(first, "these options depend on each other"))?;
            let (flag, place) = waiting.remove(next);
            let needs = needs(place.get_ref());
            let is_paired = paired.contains(&name_of(flag));
            // The values, by the settings that they can depend on.
            let mut known: BTreeMap<Vec<_>, Vec<Setting>> = BTreeMap::new();
            let mut longer = Vec::new();
            for case in &cases {
                let arguments = |is_meant: &dyn Fn(&str) -> bool| -> Vec<_> {
                    let meant = case.iter().filter(|setting| is_meant(&setting.name));
                    meant.flat_map(|setting| setting.arguments.clone()).collect()
                };
                let reading = arguments(&|name| is_for_reading(name, &reading));
                let key = [reading.clone(), arguments(&|name| needs.contains(&name))].concat();
                if !known.contains_key(&key) {
                    let values =
                        self.values(&Context { flag, place, instance, reading: &reading, case })?;
                    let count = values.iter().map(|value| value.index + 1).max();
                    let is_cut = self.request.filter.draws.is_some();
                    if is_paired && *paired_count.get_or_insert(count) != count && !is_cut {
                        return Err(self
                            .source
                            .error(place, "paired options need equally many values or draws"));
                    }
                    known.insert(key.clone(), values);
                }
                let partner = case
                    .iter()
                    .find(|setting| is_paired && paired.contains(&setting.name.as_str()));
                let fits =
                    |value: &&Setting| partner.is_none_or(|partner| partner.index == value.index);
                longer.extend(
                    known[&key]
                        .iter()
                        .filter(fits)
                        .map(|value| [case, std::slice::from_ref(value)].concat()),
                );
                if longer.len() > MOST_CASES {
                    return Err(self.source.error(
                        place,
                        format!("these values make more than {MOST_CASES} combinations"),
                    ));
                }
            }
            cases = longer;
        }
        Ok(cases)
    }

    pub(super) fn flag<'c>(
        &self,
        solve: &'c Command,
        name: &str,
        place: &Spanned<Value>,
    ) -> Result<&'c Arg> {
        if let Some((_, advice)) = RESERVED.iter().find(|(reserved, _)| *reserved == name) {
            return Err(self
                .source
                .error(place, format!("a suite has no option '{name}'; {advice}")));
        }
        let flags = || solve.get_arguments().filter(|flag| !flag.is_hide_set());
        let long = if name == "k" { "budget" } else { name };
        flags().find(|flag| flag.get_long() == Some(long)).ok_or_else(|| {
            let known = flags()
                .filter_map(Arg::get_long)
                .filter(|long| RESERVED.iter().all(|(name, _)| name != long));
            self.source.error(place, unknown(&format!("{} option", solve.get_name()), name, known))
        })
    }
}
