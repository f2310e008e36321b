//! `exactnet bench`: a suite of runs, as tables and plots.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{ArgMatches, Args, Command};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use serde_json::json;

use super::{Console, Exit, job, parsed};
use crate::base::notes::Notes;
use crate::bench::{self, Log, Plan, Request, Row, Shard, Summary};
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
    #[arg(long, short, default_value_t = 1, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    jobs: u16,
    /// Do only part I of N, counted from 1; `bench merge` joins the parts
    #[arg(long, default_value = "1/1", value_name = "I/N")]
    shard: Shard,
    /// Run and report only this study; may be repeated
    #[arg(long, value_name = "STUDY")]
    only: Vec<String>,
    /// Use this limit for each run in place of the suite's
    #[arg(long, value_name = "SECONDS", value_parser = job::duration, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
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
    let tasks = plan.missing(&log.rows, flags.retry_failed);
    let rows_before = log.rows.len();
    let bar = progress_bar(tasks.len(), console);
    let show = |row: &Row| {
        if console.verbose || row.result.failure.is_some() {
            bar.suspend(|| console.log(&row.describe()));
        }
        bar.set_message(escape::line(&format!("{}, {}", row.run.study, row.run.instance)));
        bar.inc(1);
    };
    let ran = bench::run_all(
        &tasks,
        &plan.folder,
        flags.jobs.into(),
        &mut log,
        || console.is_interrupted(),
        show,
    );
    drop(bar);
    let rows = plan.rows(&log.rows);
    let added = log.rows.len() - rows_before;
    let reported = report(&rows, added, Some(plan.tasks.len()), &flags.output, console);
    ran.and(reported)?;
    if added < tasks.len() {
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
        only: flags.only.clone(),
        time_limit: flags.time_limit.map(|limit| limit.as_secs_f64()),
        shard: flags.shard,
    };
    noting(console, |notes| {
        let notes = notes.clone();
        watch(
            1,
            move || Plan::new(&request, &super::solve::command(), &notes),
            || console.is_interrupted(),
        )
        .transpose()
    })
}

fn list_missing(plan: &Plan, flags: &Flags, console: &Console) -> Result<Exit> {
    let logged = noting(console, |notes| Log::peek(&flags.output, notes))?;
    let commands: Vec<_> =
        plan.missing(&logged, flags.retry_failed).iter().map(|task| &task.arguments).collect();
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
    let listing =
        json!({"schema": Outcome::SCHEMA, "planned": plan.tasks.len(), "commands": commands});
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
    let added = log.merge(shards.concat())?;
    report(&bench::latest(&log.rows), added, None, &flags.output, console).map(|()| Exit::Success)
}

/// Writes the reports, and fails if runs contradict each other.
fn report(
    rows: &[Row],
    added: usize,
    planned: Option<usize>,
    folder: &Path,
    console: &Console,
) -> Result<()> {
    let summary = Summary::new(rows);
    summary.write(folder)?;
    let contradictions = summary.contradictions();
    let page = folder.join("report.html").display().to_string();
    let missing = planned.map_or_else(|| summary.missing(), |planned| planned - rows.len());
    let result = json!({
        "schema": Outcome::SCHEMA,
        "runs": rows.len(),
        "new": added,
        "failed": rows.iter().filter(|row| row.result.failure.is_some()).count(),
        "missing": missing,
        "contradictions": contradictions,
        "report": page,
    });
    let facts = text::facts([
        ("runs", format!("{} ({added} new, {missing} missing)", rows.len())),
        ("report", page),
    ]);
    console.result(&result, &format!("{}\n{facts}", summary.text()), None)?;
    if contradictions.is_empty() {
        return Ok(());
    }
    Err(Error::Internal(format!(
        "results contradict each other\n  {}",
        contradictions.join("\n  ")
    )))
}
