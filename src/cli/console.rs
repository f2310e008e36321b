//! Where output goes: results to stdout, everything else to stderr.

use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use clap::{Arg, ArgAction, ArgMatches};
use serde::Serialize;

use super::host::Host;
use super::system;
use crate::base::files::write_whole;
use crate::base::notes::{Notes, lock};
use crate::io::Input;
use crate::report::text::printable;
use crate::{Error, Result};

pub(super) struct Console {
    pub json: bool,
    pub quiet: bool,
    pub verbose: bool,
    pub started: Instant,
    pub interrupted: Arc<AtomicBool>,
    /// Present if another program runs the command, and takes the result in place of stdout.
    pub host: Option<Host>,
    stdout: Mutex<Box<dyn Write + Send>>,
    shown_notes: Mutex<Vec<String>>,
}

impl Console {
    pub fn flags() -> [Arg; 3] {
        let flag = |name: &'static str, help: &'static str| {
            Arg::new(name)
                .long(name)
                .help(help)
                .action(ArgAction::SetTrue)
                .global(true)
                .help_heading("Output")
        };
        [
            flag("json", "Print the result as JSON"),
            flag("quiet", "Print no notes and no progress").short('q').conflicts_with("verbose"),
            flag("verbose", "Log progress, and add reductions, counters and time by phase")
                .short('v'),
        ]
    }

    pub fn new(flags: &ArgMatches) -> Self {
        Self {
            json: flags.get_flag("json"),
            quiet: flags.get_flag("quiet"),
            verbose: flags.get_flag("verbose"),
            started: Instant::now(),
            interrupted: system::watch_for_interrupt(),
            host: None,
            stdout: Mutex::new(system::claim_stdout()),
            shown_notes: Mutex::default(),
        }
    }

    /// Leaves signals and stdout to the host, and prints nothing without `--verbose`.
    pub fn hosted(flags: &ArgMatches, host: Host, interrupted: Arc<AtomicBool>) -> Self {
        let verbose = flags.get_flag("verbose");
        Self {
            json: false,
            quiet: !verbose,
            verbose,
            started: Instant::now(),
            interrupted,
            host: Some(host),
            stdout: Mutex::new(Box::new(io::sink())),
            shown_notes: Mutex::default(),
        }
    }

    /// The input, with the host's data if there is a host.
    pub fn supply(&self, input: Input) -> Input {
        match &self.host {
            Some(host) => host.supply(input),
            None => input,
        }
    }

    pub fn shown_notes(&self) -> Vec<String> {
        lock(&self.shown_notes).clone()
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }

    /// Writes to stdout. A reader that has gone away is no error.
    pub fn print_with(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let mut stdout = lock(&self.stdout);
        let mut out = BufWriter::new(&mut *stdout);
        match write(&mut out).and_then(|()| out.flush()) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(Error::output("stdout", error))
            }
            _ => Ok(()),
        }
    }

    /// Prints a result as `text` or JSON, and saves the JSON to `file`. One failing does not stop
    /// the other.
    pub fn result(&self, result: &impl Serialize, text: &str, file: Option<&Path>) -> Result<()> {
        let json = serde_json::to_string(result)
            .map(|json| crate::report::escape::json(&json))
            .map_err(|error| Error::Internal(error.to_string()))?
            + "\n";
        if let Some(host) = &self.host {
            *lock(&host.result) = Some((json.clone(), text.to_owned()));
        }
        let printed =
            self.print_with(|out| out.write_all(if self.json { &json } else { text }.as_bytes()));
        file.map_or(Ok(()), |file| write_whole(file, |out| out.write_all(json.as_bytes())))
            .and(printed)
    }

    /// Writes a line to stderr, unless `--quiet` is given.
    pub fn log(&self, line: &str) {
        if !self.quiet {
            writeln!(io::stderr(), "{}", printable(line)).ok();
        }
    }

    /// Shows a note, once.
    pub fn note(&self, note: &str) {
        let mut shown = lock(&self.shown_notes);
        if !shown.iter().any(|known| known == note) {
            self.log(&format!("note: {note}"));
            shown.push(note.to_owned());
        }
    }

    pub fn notes(&self, notes: &Notes) {
        notes.all().iter().for_each(|note| self.note(note));
    }

    pub fn error(&self, error: &Error) {
        self.complain(&format!("error: {error}"));
    }

    /// Writes a line to stderr, even with `--quiet`.
    pub fn complain(&self, line: &str) {
        writeln!(io::stderr(), "{}", printable(line)).ok();
    }
}
