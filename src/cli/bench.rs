//! `exactnet bench`: a suite of runs, as tables and plots.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{ArgMatches, Args, Command, value_parser};
use glob::Pattern;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use serde_json::json;

use super::{Console, Exit, job, parsed};
use crate::base::notes::Notes;
use crate::bench::ranges::Numbers;
use crate::bench::{self, Filter, Layout, Log, Plan, Request, Row, Shard, Summary};
use crate::report::{escape, text};
use crate::solve::Outcome;
use crate::solve::watch::watch;
use crate::{Error, Result};

#[derive(Args)]
struct Flags {
    /// The suite, a TOML file
    suite: PathBuf,
    /// The folder for the log, tables and plots; runs that its log holds are not repeated
    #[arg(long, short, value_name = "DIR")]
    output: PathBuf,
    /// The folder that {data} stands for in the suite
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Runs at a time
    #[arg(long, short, default_value_t = 1, value_name = "N")]
    #[arg(value_parser = value_parser!(u16).range(1..))]
    jobs: u16,
    /// Do only part I of N, counted from 1; `bench merge` joins the parts
    #[arg(long, default_value = "1/1", value_name = "I/N")]
    shard: Shard,
    /// Run and report only this study; may be repeated
    #[arg(long, value_name = "STUDY")]
    only: Vec<String>,
    /// Only the instances of these names, in which * stands for anything
    #[arg(long, alias = "instances", value_name = "NAMES", value_delimiter = ',')]
    instance: Vec<Pattern>,
    /// Only the methods of these names, as the suite calls them
    #[arg(long, alias = "methods", value_name = "NAMES", value_delimiter = ',')]
    method: Vec<Pattern>,
    /// Only the cases with one of these k, such as 5,10 or 2..8
    #[arg(short = 'k', long, value_name = "RANGES", value_parser = bench::ranges::numbers)]
    budget: Option<Numbers>,
    /// Only the first N draws of each rule, and the first N seeds
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    draws: Option<u32>,
    /// Use this limit for each run in place of the suite's
    #[arg(long, value_name = "SECONDS", value_parser = job::duration)]
    #[arg(allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// Have each run of an exact method write a certificate, verify it, and mark it in the tables
    #[arg(long)]
    certificates: bool,
    /// Repeat the runs that failed
    #[arg(long)]
    retry_failed: bool,
    /// Check the suite and print the command of each missing run
    #[arg(long)]
    dry_run: bool,
}

#[derive(Args)]
struct MergeFlags {
    /// The folders of the shards, or their logs
    #[arg(required = true, value_name = "SHARD")]
    shards: Vec<PathBuf>,
    /// The folder for the joint log, tables and plots
    #[arg(long, short, value_name = "DIR")]
    output: PathBuf,
}

pub(super) fn command() -> Command {
    let merge = MergeFlags::augment_args(Command::new("merge"))
        .about("Join the logs of shards and report on them");
    Flags::augment_args(Command::new("bench"))
        .about("Run instances × parameters × methods, and write tables and plots")
        .after_help("Example: exactnet bench instances/suites/smoke.toml --output smoke")
        .subcommand(merge)
        .subcommand_negates_reqs(true)
        .disable_help_subcommand(true)
}

pub(super) fn run(matches: &ArgMatches, console: &Console) -> Result<Exit> {
    if let Some((_, flags)) = matches.subcommand() {
        return merge(&parsed(flags)?, console);
    }
    let flags: Flags = parsed(matches)?;
    require_folder(&flags.output)?;
    let Some(plan) = plan(&flags, console)? else { return Ok(Exit::Interrupted) };
    if flags.dry_run {
        return list_missing(&plan, &flags, console);
    }
    let mut log = noting(console, |notes| Log::open(&flags.output, notes))?;
    plan.layout.save(&flags.output)?;
    let rows_before = log.rows.len();
    let began = format!("{:.6}", jiff::Timestamp::now());
    let is_done =
        |row: &Row| !flags.retry_failed || row.result.failure.is_none() || row.finished >= began;
    let wanted = plan.missing(&log.rows, is_done).count();
    let bar = progress_bar(wanted, console);
    let show = |row: &Row| {
        if console.verbose || row.result.failure.is_some() {
            bar.suspend(|| console.log(&row.describe()));
        }
        bar.set_message(escape::line(&format!("{}, {}", row.run.study, row.run.instance)));
        bar.inc(1);
    };
    // The second pass does the repeats that waited for their first run.
    let ran = (0..2).try_for_each(|_| {
        let missing = plan.missing(&log.rows, is_done);
        bar.inc(missing.copies.len() as u64);
        log.append(missing.copies)?;
        let is_interrupted = || console.is_interrupted();
        bench::run_all(
            &missing.to_run,
            &plan.folder,
            flags.jobs.into(),
            &mut log,
            is_interrupted,
            show,
        )
    });
    drop(bar);
    let added = &log.rows[rows_before..];
    let reported = report(
        &plan.rows(&log.rows),
        added,
        Some(plan.tasks.len()),
        &plan.layout,
        &flags.output,
        console,
    );
    ran.and(reported)?;
    if added.len() < wanted {
        console.note("interrupted; the same command does the remaining runs");
        return Ok(Exit::Interrupted);
    }
    Ok(Exit::Success)
}

fn require_folder(path: &Path) -> Result<()> {
    if path.exists() && !path.is_dir() {
        return Err(Error::usage(format!("{} is a file; --output takes a folder", path.display())));
    }
    Ok(())
}

fn noting<T>(console: &Console, work: impl FnOnce(&Notes) -> T) -> T {
    let notes = Notes::default();
    let result = work(&notes);
    console.notes(&notes);
    result
}

/// `None` if Ctrl-C comes first.
fn plan(flags: &Flags, console: &Console) -> Result<Option<Plan>> {
    let request = Request {
        suite: flags.suite.clone(),
        output: flags.output.clone(),
        data: flags.data.clone(),
        filter: Filter {
            studies: flags.only.clone(),
            instances: flags.instance.clone(),
            methods: flags.method.clone(),
            budgets: flags.budget.clone().unwrap_or_default(),
            draws: flags.draws.map(|draws| draws as usize),
        },
        time_limit: flags.time_limit.map(|limit| limit.as_secs_f64()),
        shard: flags.shard,
        certificates: flags.certificates,
    };
    noting(console, |notes| {
        let notes = notes.clone();
        watch(
            1,
            move || Plan::new(&request, &super::solve::single_command(), &notes),
            || console.is_interrupted(),
        )
        .transpose()
    })
}

fn list_missing(plan: &Plan, flags: &Flags, console: &Console) -> Result<Exit> {
    let logged = noting(console, |notes| Log::peek(&flags.output, notes))?;
    let missing = plan.missing(&logged, |row| !flags.retry_failed || row.result.failure.is_none());
    let commands: Vec<_> = missing.to_run.iter().map(|task| &task.arguments).collect();
    let quoted = |word: &String| {
        let is_plain = word.chars().all(|c| c.is_ascii_alphanumeric() || "-_=./,:@".contains(c));
        if is_plain {
            word.clone()
        } else {
            format!("'{}'", escape::line(word).replace('\'', r"'\''"))
        }
    };
    let line = |words: &&Vec<String>| {
        format!("exactnet solve {}\n", words.iter().map(quoted).collect::<Vec<_>>().join(" "))
    };
    let threads = plan.tasks.iter().map(|task| task.run.threads).max().unwrap_or(1);
    let listing = json!({
        "schema": Outcome::SCHEMA,
        "cpus": usize::from(flags.jobs) * usize::from(threads),
        "planned": plan.tasks.len(),
        "missing_instances": plan.layout.absent,
        "commands": commands,
    });
    console
        .result(&listing, &commands.iter().map(line).collect::<String>(), None)
        .map(|()| Exit::Success)
}

fn progress_bar(runs: usize, console: &Console) -> ProgressBar {
    let target =
        if console.quiet { ProgressDrawTarget::hidden() } else { ProgressDrawTarget::stderr() };
    let style = ProgressStyle::with_template(
        "{bar:24} {pos}/{len} runs, {elapsed} gone, about {eta} left  {wide_msg}",
    );
    let bar = ProgressBar::with_draw_target(Some(runs as u64), target)
        .with_style(style.expect("the template is valid"))
        .with_finish(ProgressFinish::AndClear);
    bar.enable_steady_tick(Duration::from_millis(500));
    bar
}

fn merge(flags: &MergeFlags, console: &Console) -> Result<Exit> {
    require_folder(&flags.output)?;
    let shards = noting(console, |notes| {
        flags.shards.iter().map(|shard| Log::read(shard, notes)).collect::<Result<Vec<_>>>()
    })?;
    let mut log = noting(console, |notes| Log::open(&flags.output, notes))?;
    let mut layout = Layout::default();
    [&flags.output].into_iter().chain(&flags.shards).try_for_each(|log| layout.add_stored(log))?;
    let count = log.merge(shards.concat())?;
    layout.save(&flags.output)?;
    let added = &log.rows[log.rows.len() - count..];
    report(&bench::latest(&log.rows), added, None, &layout, &flags.output, console)
        .map(|()| Exit::Success)
}

/// Writes the reports, and fails if runs contradict each other.
fn report(
    rows: &[Row],
    added: &[Row],
    planned: Option<usize>,
    layout: &Layout,
    folder: &Path,
    console: &Console,
) -> Result<()> {
    let summary = Summary::new(rows);
    noting(console, |notes| summary.write(folder, layout, notes))?;
    let copied = added.iter().filter(|row| row.result.copied_from_seed.is_some()).count();
    let added = added.len();
    let contradictions = summary.contradictions();
    let page = folder.join("report.html").display().to_string();
    let missing = planned.map_or_else(|| summary.missing(), |planned| planned - rows.len());
    let result = json!({
        "schema": Outcome::SCHEMA,
        "runs": rows.len(),
        "new": added,
        "copied": copied,
        "failed": rows.iter().filter(|row| row.result.failure.is_some()).count(),
        "missing": missing,
        "missing_instances": layout.absent,
        "contradictions": contradictions,
        "report": page,
    });
    let facts = text::facts([
        ("runs", format!("{} ({added} new, {missing} missing)", rows.len())),
        (
            "copied",
            if copied > 0 {
                format!("{copied} repeats that ignore the seed")
            } else {
                String::new()
            },
        ),
        (
            "left out",
            layout.absent.iter().map(|absent| absent.name.as_str()).collect::<Vec<_>>().join(", "),
        ),
        ("report", page),
    ]);
    console.result(&result, &format!("{}\n{facts}", summary.text()), None)?;
    if contradictions.is_empty() {
        return Ok(());
    }
    Err(Error::Internal(format!("results contradict each other: {}", contradictions.join("; "))))
}
