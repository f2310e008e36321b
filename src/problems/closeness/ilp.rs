//! The integer programs: the assignment model, ILPind and GROVER.

use super::sites::{Reductions, Sites};
use super::table::{Column, Table};
use super::{Closeness, greedy, grow_shrink, local_search};
use crate::Result;
use crate::base::memory;
use crate::mip::{self, End, Model, Solved, Var};
use crate::solve::{Item, Run, Sense};

pub(super) fn ilp(problem: &Closeness, run: &Run) -> Result<()> {
    let sites = Sites::new(problem, Reductions::None, run);
    start_greedily(&sites, run);
    run.phase("model");
    let model = assignment_model(&sites, run)?;
    run.phase("search");
    model.map_or(Ok(()), |model| mip::optimise(&model, run))
}

pub(super) fn ilp_ind(problem: &Closeness, run: &Run) -> Result<()> {
    let sites = Sites::new(problem, Reductions::Domination, run);
    start_greedily(&sites, run);
    widen_until_sufficient(&sites, None, run)
}

pub(super) fn grover(problem: &Closeness, run: &Run) -> Result<()> {
    let sites = Sites::new(problem, Reductions::DominationAndAbsorption, run);
    if sites.budget == 1 {
        return greedy::best_single(&sites, run);
    }
    run.bound(0.0);
    if run.settings.warm_start {
        run.phase("heuristic");
        local_search::improve(&sites, grow_shrink::group(&sites, run), run);
    }
    widen_until_sufficient(&sites, sites.best_group(run).map(|group| sites.distances(&group)), run)
}

pub(super) fn ilp_model(problem: &Closeness, run: &Run) -> Result<Model> {
    Ok(assignment_model(&feasible_sites(problem, Reductions::None, run)?, run)?
        .expect("an export is not stopped"))
}

pub(super) fn ilp_ind_model(problem: &Closeness, run: &Run) -> Result<Model> {
    complete_level_model(&feasible_sites(problem, Reductions::Domination, run)?, run)
}

pub(super) fn grover_model(problem: &Closeness, run: &Run) -> Result<Model> {
    complete_level_model(&feasible_sites(problem, Reductions::DominationAndAbsorption, run)?, run)
}

fn feasible_sites<'a>(
    problem: &'a Closeness,
    reductions: Reductions,
    run: &Run,
) -> Result<Sites<'a>> {
    match super::Parts::new(problem).obstacle(problem) {
        Some(reason) => Err(crate::Error::usage(format!("the instance is infeasible: {reason}"))),
        None => Ok(Sites::new(problem, reductions, run)),
    }
}

fn start_greedily(sites: &Sites, run: &Run) {
    run.bound(0.0);
    if run.settings.warm_start {
        run.phase("heuristic");
        sites.offer(&greedy::group(sites, run), run);
    }
}

/// The variables and rows that all three models share: which candidates are chosen.
fn choice_model(sites: &Sites) -> (Model, Vec<Var>) {
    let mut model = Model::new(Sense::Min);
    model.add_constant(sites.constant);
    sites.fixed.iter().for_each(|&vertex| model.always_choose(Item::Single(vertex)));
    let choose = |&vertex: &u32| {
        model.decision(
            format_args!("choose_{}", sites.graph.label(vertex)),
            0.0,
            Item::Single(vertex),
        )
    };
    let chosen: Vec<Var> = sites.candidates.iter().map(choose).collect();
    model.equal("size", chosen.iter().map(|&var| (var, 1.0)), sites.budget as f64);
    for (part, members) in sites
        .parts
        .members(&sites.candidates)
        .iter()
        .enumerate()
        .filter(|(_, members)| members.len() < chosen.len())
    {
        model.at_least(
            format_args!("part_{part}"),
            members.iter().map(|&member| (chosen[member as usize], 1.0)),
            1.0,
        );
    }
    (model, chosen)
}

fn clients<'a>(sites: &'a Sites) -> impl Iterator<Item = (usize, &'a str, f64)> {
    let all = sites
        .graph
        .vertices()
        .map(|vertex| (vertex as usize, sites.graph.label(vertex), sites.demands[vertex as usize]));
    all.filter(|&(vertex, _, demand)| demand > 0.0 && sites.ceilings[vertex] > 0.0)
}

fn require_pairs(sites: &Sites, bytes_each: f64, what: &str) -> Result<()> {
    memory::require(
        bytes_each * clients(sites).count() as f64 * sites.candidates.len() as f64,
        what,
        "--method exact needs far less",
    )
}

/// A variable for each vertex and each candidate that may serve it. `None` if the run stops first.
fn assignment_model(sites: &Sites, run: &Run) -> Result<Option<Model>> {
    require_pairs(sites, 700.0, "the assignment model")?;
    let mut table = Table::new(sites);
    let Some(columns) = table.hold(&sites.candidates, run)? else { return Ok(None) };
    let (mut model, chosen) = choice_model(sites);
    for (vertex, label, demand) in clients(sites) {
        if run.should_stop() {
            return Ok(None);
        }
        let ceiling = sites.ceilings[vertex];
        let mut options = Vec::new();
        for (column, distances) in
            columns.iter().enumerate().filter(|(_, distances)| distances.get(vertex) < ceiling)
        {
            let server = sites.graph.label(sites.candidates[column]);
            let serves = model.continuous(
                format_args!("serve_{label}_from_{server}"),
                0.0..=1.0,
                demand * distances.get(vertex),
            );
            model.at_most(
                format_args!("needs_{label}_{server}"),
                [(serves, 1.0), (chosen[column], -1.0)],
                0.0,
            );
            options.push((serves, 1.0));
        }
        if ceiling.is_finite() {
            options.push((
                model.continuous(
                    format_args!("serve_{label}_from_fixed"),
                    0.0..=1.0,
                    demand * ceiling,
                ),
                1.0,
            ));
        }
        model.equal(format_args!("once_{label}"), options, 1.0);
    }
    Ok(Some(model))
}

/// The model with a variable for each vertex and each distance below its cap, and one for all the
/// rest.
struct LevelModel {
    model: Model,
    /// Each vertex with a variable for "this far or farther" that may understate its distance, and
    /// that distance.
    open_ends: Vec<(usize, Var, f64)>,
}

/// A vertex's levels are those up to its entry in `reach`, and at least two. `None` if the run
/// stops first.
fn level_model(
    sites: &Sites,
    columns: &[Column],
    reach: &[f64],
    run: &Run,
) -> Result<Option<LevelModel>> {
    let (mut model, chosen) = choice_model(sites);
    let mut open_ends = Vec::new();
    let mut checked_nonzeros = 0;
    for (vertex, label, demand) in clients(sites) {
        if run.should_stop() {
            return Ok(None);
        }
        if model.nonzero_count() > checked_nonzeros {
            mip::require_memory(&model)?;
            checked_nonzeros = model.nonzero_count() * 5 / 4;
        }
        let ceiling = sites.ceilings[vertex];
        let all: Vec<f64> =
            columns.iter().map(|distances| distances.get(vertex).min(ceiling)).collect();
        let least_above = |level: f64| {
            all.iter().copied().filter(|&distance| distance > level).fold(ceiling, f64::min)
        };
        let reach = reach[vertex].max(least_above(0.0));
        let farthest = if ceiling.is_finite() {
            ceiling
        } else {
            all.iter().copied().filter(|distance| distance.is_finite()).fold(0.0, f64::max)
        };
        let last = least_above(reach).min(farthest);
        let mut near: Vec<(f64, usize)> =
            all.iter().copied().zip(0..).filter(|&(distance, _)| distance < last).collect();
        near.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut options = Vec::new();
        for ring in near.chunk_by(|a, b| a.0 == b.0) {
            if let [(0.0, itself)] = *ring {
                options.push((chosen[itself], 1.0));
                continue;
            }
            let distance = ring[0].0;
            let at = model.binary(format_args!("at_{label}_{distance}"), demand * distance);
            let members = ring.iter().map(|&(_, column)| (chosen[column], -1.0));
            model.at_most(format_args!("ring_{label}_{distance}"), members.chain([(at, 1.0)]), 0.0);
            options.push((at, 1.0));
        }
        let rest = model.binary(format_args!("beyond_{label}_{last}"), demand * last);
        options.push((rest, 1.0));
        model.equal(format_args!("once_{label}"), options, 1.0);
        if last < farthest {
            open_ends.push((vertex, rest, last));
        }
    }
    Ok(Some(LevelModel { model, open_ends }))
}

/// For export, where no second round can follow.
fn complete_level_model(sites: &Sites, run: &Run) -> Result<Model> {
    require_pairs(
        sites,
        if sites.graph.is_weighted() { 200.0 } else { 40.0 },
        "the model with all distances",
    )?;
    let mut table = Table::new(sites);
    let columns = table.hold(&sites.candidates, run)?.expect("an export is not stopped");
    Ok(level_model(sites, &columns, &vec![f64::INFINITY; sites.demands.len()], run)?
        .expect("an export is not stopped")
        .model)
}

/// Solves the level model, adds a level to each vertex that used its last one, and repeats.
fn widen_until_sufficient(sites: &Sites, estimates: Option<Vec<f64>>, run: &Run) -> Result<()> {
    run.phase("model");
    let mut reach = estimates.unwrap_or_else(|| vec![0.0; sites.demands.len()]);
    let mut table = Table::new(sites);
    let Some(columns) = table.hold(&sites.candidates, run)? else { return Ok(()) };
    while let Some(LevelModel { model, open_ends }) = level_model(sites, &columns, &reach, run)? {
        run.phase("search");
        run.count("iterations", 1);
        let Solved { end: End::Optimal, values: Some(values), .. } =
            mip::optimise_relaxation(&model, run)?
        else {
            break;
        };
        let mut sufficient = true;
        for (vertex, _, last) in
            open_ends.into_iter().filter(|&(_, rest, _)| values[rest.index()] > 0.5)
        {
            reach[vertex] = last;
            sufficient = false;
        }
        if sufficient {
            break;
        }
        run.phase("model");
    }
    Ok(())
}
