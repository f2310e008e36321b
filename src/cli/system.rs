//! Shields the process from CBC, which takes over Ctrl-C and prints to stdout.

use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// A flag that Ctrl-C or SIGTERM sets. A second signal ends the process at once.
///
/// The signals are blocked and awaited rather than handled, so it does not matter who swaps the
/// handler. Call it before any other thread starts, since threads inherit the block.
pub(super) fn watch_for_interrupt() -> Arc<AtomicBool> {
    let interrupted = Arc::new(AtomicBool::new(false));
    #[cfg(unix)]
    {
        use nix::sys::signal::{SigSet, Signal};
        let signals = SigSet::from_iter([Signal::SIGINT, Signal::SIGTERM]);
        let flag = interrupted.clone();
        let wait = move || {
            let mut first = None;
            while signals.wait().is_ok() {
                // `timeout` and process groups deliver one request twice in quick succession.
                if first.get_or_insert_with(std::time::Instant::now).elapsed().as_secs() >= 1 {
                    std::process::exit(super::Exit::Interrupted as i32);
                }
                flag.store(true, Ordering::SeqCst);
            }
        };
        if signals.thread_block().is_ok() && std::thread::Builder::new().spawn(wait).is_err() {
            signals.thread_unblock().ok();
        }
    }
    interrupted
}

/// The real stdout, for results alone. Whatever else prints to descriptor 1 is thrown away.
pub(super) fn claim_stdout() -> Box<dyn Write + Send> {
    #[cfg(unix)]
    {
        use std::fs::File;
        use std::os::fd::AsFd;
        if let (Ok(real), Ok(sink)) = (
            std::io::stdout().as_fd().try_clone_to_owned(),
            File::options().write(true).open("/dev/null"),
        ) && nix::unistd::dup2_stdout(sink).is_ok()
        {
            return Box::new(File::from(real));
        }
    }
    Box::new(std::io::stdout())
}

/// Under `ulimit -v` a small allocation can fail between two checks. The runtime then says so and
/// aborts, which this turns into the exit code of a job that is too large.
pub(super) fn refuse_instead_of_aborting() {
    #[cfg(unix)]
    if crate::base::memory::address_space().is_some() {
        let always = Arc::new(AtomicBool::new(true));
        let code = super::Exit::BadInput as i32;
        signal_hook::flag::register_conditional_shutdown(
            signal_hook::consts::SIGABRT,
            code,
            always,
        )
        .ok();
    }
}
