//! The progress line of a run: phase, best value, bound and gap.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use super::Console;
use crate::report::text;
use crate::solve::Run;

const REFRESH: Duration = Duration::from_millis(100);

/// Redraws one line on a terminal. With `--verbose` it logs each change instead.
pub(super) struct Progress<'a> {
    console: &'a Console,
    line: ProgressBar,
    next_refresh: Duration,
    last_state: String,
    notes_seen: usize,
}

impl<'a> Progress<'a> {
    pub fn new(console: &'a Console) -> Self {
        let target = if console.quiet || console.verbose {
            ProgressDrawTarget::hidden()
        } else {
            ProgressDrawTarget::stderr()
        };
        let style = ProgressStyle::with_template("{wide_msg}").expect("the template is valid");
        let line = ProgressBar::with_draw_target(None, target)
            .with_style(style)
            .with_finish(ProgressFinish::AndClear);
        Self { console, line, next_refresh: REFRESH, last_state: String::new(), notes_seen: 0 }
    }

    pub fn update(&mut self, run: &Run) {
        let elapsed = run.elapsed();
        if elapsed < self.next_refresh {
            return;
        }
        self.next_refresh = elapsed + REFRESH;
        let notes = run.notes.all();
        for note in &notes[self.notes_seen..] {
            self.line.suspend(|| self.console.note(note));
        }
        self.notes_seen = notes.len();
        let progress = run.progress();
        let show = |value: Option<f64>, format: fn(f64) -> String| {
            value.map_or_else(|| "-".to_owned(), format)
        };
        let state = format!(
            "{}: {}  best {}  bound {}  gap {}",
            run.settings.method,
            progress.phase,
            show(progress.objective, text::number),
            show(progress.bound, text::number),
            show(progress.gap, text::percent),
        );
        let line = format!("{:6.1} s  {state}", elapsed.as_secs_f64());
        if self.console.verbose && state != self.last_state {
            self.console.log(&line);
        }
        self.line.set_message(line);
        self.last_state = state;
    }
}
