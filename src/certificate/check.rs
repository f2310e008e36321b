//! Reads a certificate step by step, and holds each step against the instance.

use rustc_hash::FxHashMap;

use super::decimal::{self, LARGEST};
use super::header::{Claim, Header};
use super::program::Program;
use super::region::{Bounder, Region};
use super::statement::Statement;

/// Why a certificate proves nothing.
#[derive(Debug)]
pub(crate) struct Verdict {
    pub line: usize,
    pub cause: String,
    /// It is no certificate at all, as against one whose proof fails.
    pub is_damaged: bool,
}

/// A cause, and whether it is damage.
struct Fault(String, bool);

fn damage(cause: impl Into<String>) -> Fault {
    Fault(cause.into(), true)
}

fn failure(cause: impl Into<String>) -> Fault {
    Fault(cause.into(), false)
}

/// Takes the numbered lines of a certificate, and returns its claim if that is proven.
pub(crate) fn check<'a>(
    statement: &Statement,
    mut program: Program,
    lines: impl Iterator<Item = (usize, &'a str)>,
) -> Result<Claim, Verdict> {
    let at = |line: usize| move |Fault(cause, is_damaged)| Verdict { line, cause, is_damaged };
    let mut lines = lines.filter(|line| !line.1.trim().is_empty());
    let (mut line, first) = lines.next().unwrap_or((1, ""));
    let header = read_header(first).map_err(at(line))?;
    let mut checker = Checker::new(statement, &mut program, &header).map_err(at(line))?;
    for (number, step) in lines {
        line = number;
        checker.step(step).map_err(at(line))?;
    }
    if checker.regions.is_empty() {
        Ok(header.claim)
    } else {
        Err(at(line)(damage("the file is truncated: a branch has no end")))
    }
}

fn read_header(line: &str) -> Result<Header, Fault> {
    let unreadable =
        |error| damage(format!("this is not the first line of a certificate: {error}"));
    let json: serde_json::Value = serde_json::from_str(line).map_err(unreadable)?;
    match json["certificate"].as_u64() {
        Some(version) if version != u64::from(Header::VERSION) => Err(damage(format!(
            "it has version {version}, and this exactnet reads version {}",
            Header::VERSION
        ))),
        _ => serde_json::from_value(json).map_err(unreadable),
    }
}

/// Where each of the `listed` names is among the instance's `names`. None may come twice.
fn positions(listed: &[String], names: &[String], what: &str) -> Result<Vec<u32>, Fault> {
    let mut unused: FxHashMap<&String, u32> = names.iter().zip(0..).collect();
    let position = |name| {
        unused.remove(name).ok_or_else(|| {
            failure(format!("the instance has no {what} {name}, or it is listed twice"))
        })
    };
    listed.iter().map(position).collect()
}

struct Checker<'a> {
    bounder: Bounder<'a>,
    /// No choice may have a smaller value.
    needed: i128,
    sites: Vec<u32>,
    /// The place of each multiplier of a step.
    places: Vec<u32>,
    /// Those that are still to be closed; the last is the present one.
    regions: Vec<Region>,
    steps: usize,
}

impl<'a> Checker<'a> {
    fn new(
        statement: &Statement,
        program: &'a mut Program,
        header: &Header,
    ) -> Result<Self, Fault> {
        if header.problem != statement.problem {
            return Err(failure(format!("it is a certificate for {}", header.problem)));
        } else if (header.sites.len(), header.clients.len())
            != (statement.sites.len(), statement.clients.len())
        {
            return Err(failure(format!(
                "it is for {} sites and {} clients, and the instance has {} and {}",
                header.sites.len(),
                header.clients.len(),
                statement.sites.len(),
                statement.clients.len()
            )));
        }
        let number = |text: &str, decimals: u32| {
            let value = decimal::parse(text, decimals).filter(|&value| value >= 0);
            value.ok_or_else(|| failure(format!("{text} is no value that this instance can have")))
        };
        let whole = Region::whole(statement);
        let objective = header
            .claim
            .solution
            .as_ref()
            .map(|solution| objective(solution, statement, program, &whole))
            .transpose()?;
        if objective
            != header
                .claim
                .objective
                .as_ref()
                .map(|text| number(text, program.decimals))
                .transpose()?
        {
            let found = objective.map_or("missing".to_owned(), |objective| program.show(objective));
            return Err(failure(format!(
                "the objective of its solution is {found}, not as claimed"
            )));
        }
        let needed = program.aim_at(
            header.claim.bound.as_ref().map(|text| number(text, program.decimals)).transpose()?,
        );
        let mut places = positions(&header.clients, &statement.clients, "client")?;
        places.extend(places.len() as u32..whole.multipliers.len() as u32);
        let positive = |text: &str| {
            text.parse()
                .ok()
                .filter(|value| (1..LARGEST).contains(value))
                .ok_or_else(|| damage("the scale and the grain must be positive whole numbers"))
        };
        let bounder = Bounder {
            program,
            scale: positive(&header.scale)?,
            grain: positive(&header.grain)?,
            near: None,
        };
        Ok(Self {
            bounder,
            needed,
            sites: positions(&header.sites, &statement.sites, "site")?,
            places,
            regions: vec![whole],
            steps: 0,
        })
    }

    fn step(&mut self, line: &str) -> Result<(), Fault> {
        let mut words = line.split_ascii_whitespace();
        let keyword = words.next().unwrap_or_default();
        let numbers: Vec<i128> = words
            .map(|word| word.parse().map_err(|_| damage("a number is damaged")))
            .collect::<Result<_, _>>()?;
        let mut region =
            self.regions.pop().ok_or_else(|| damage("the proof has ended before this line"))?;
        if self.steps > 0 && self.regions.is_empty() && matches!(keyword, "multipliers" | "branch")
        {
            self.bounder.keep_distances(&region);
        }
        self.steps += 1;
        match (keyword, &numbers[..]) {
            ("multipliers", changes) if changes.len() == self.places.len() => {
                for (&place, change) in self.places.iter().zip(changes) {
                    let multiplier = &mut region.multipliers[place as usize];
                    *multiplier = multiplier.saturating_add(*change);
                }
                self.bounder.bound(&mut region).map_err(failure)?;
            }
            ("multipliers", changes) => {
                return Err(failure(format!(
                    "it has {} multipliers, and the instance needs {}",
                    changes.len(),
                    self.places.len()
                )));
            }
            ("in" | "out", sites) => {
                for &number in sites {
                    let site = self.free_site(number, &region)?;
                    if self.bounder.rounded_up(region.bound_with(site, keyword == "out"))
                        < self.needed
                    {
                        return Err(failure(format!(
                            "the multipliers do not show that site {number} must be {keyword}"
                        )));
                    }
                    region.sites[site as usize] = Some(keyword == "in");
                }
            }
            ("branch", &[number]) => {
                let site = self.free_site(number, &region)? as usize;
                region.sites[site] = Some(false);
                self.regions.push(region.clone());
                region.sites[site] = Some(true);
            }
            ("end", []) if self.bounder.value_bound(&region) >= self.needed => return Ok(()),
            ("end", []) => {
                return Err(failure("the bound of this branch falls short of the claim"));
            }
            _ => return Err(damage("expected multipliers, in, out, branch or end")),
        }
        self.regions.push(region);
        Ok(())
    }

    fn free_site(&self, number: i128, region: &Region) -> Result<u32, Fault> {
        let site = usize::try_from(number).ok().and_then(|number| self.sites.get(number).copied());
        site.filter(|&site| region.sites[site as usize].is_none())
            .ok_or_else(|| failure(format!("site {number} is not free here")))
    }
}

fn objective(
    solution: &[String],
    statement: &Statement,
    program: &Program,
    whole: &Region,
) -> Result<i128, Fault> {
    let sites = positions(solution, &statement.sites, "site")?;
    let is_barred = sites.iter().any(|&site| whole.sites[site as usize] == Some(false));
    if is_barred || statement.fixed.iter().any(|site| !sites.contains(site)) {
        return Err(failure("its solution lacks a fixed site, or has one that is no candidate"));
    }
    program.objective(&sites).map_err(|fault| failure(format!("its solution {fault}")))
}
