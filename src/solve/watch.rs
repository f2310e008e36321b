//! Runs work on its own thread, so that a deadline holds even if the work ignores it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use super::{Settings, StopReason};
use crate::base::memory;
use crate::{Error, Result};

const TICK: Duration = Duration::from_millis(10);
/// How long work may take to wind down after it was told to stop.
const GRACE: Duration = Duration::from_millis(400);
/// Searches recurse once for each decision. Untouched stack costs no memory.
const STACK_BYTES: usize = 128 << 20;

/// Under `ulimit -v` it does cost, so all stacks together get this share of what is left.
const STACK_SHARE: f64 = 0.08;
const LEAST_STACK_BYTES: usize = 2 << 20;

fn stack_bytes(threads: usize) -> usize {
    let share = |left: f64| (STACK_SHARE * left) as usize / threads;
    memory::address_space().map_or(STACK_BYTES, share).clamp(LEAST_STACK_BYTES, STACK_BYTES)
}

/// Why work under these settings must stop now, if it must.
pub(crate) fn limit_reached(settings: &Settings, started: Instant) -> Option<StopReason> {
    let late = settings.time_limit.is_some_and(|limit| started.elapsed() >= limit);
    (late || settings.cancelled.load(Ordering::Relaxed)).then(|| stop_reason(settings))
}

/// Which limit it was that stopped work.
pub(crate) fn stop_reason(settings: &Settings) -> StopReason {
    if settings.cancelled.load(Ordering::Relaxed) {
        StopReason::Interrupted
    } else {
        StopReason::TimeLimit
    }
}

/// Runs `work` in a pool of `threads` and calls `must_stop` at every tick.
///
/// Returns `None` if the work is still going a short while after `must_stop` first said yes.
/// Its threads are then left to end by themselves. A panic becomes an error.
pub(crate) fn watch<T: Send + 'static>(
    threads: usize,
    work: impl FnOnce() -> Result<T> + Send + 'static,
    mut must_stop: impl FnMut() -> bool,
) -> Option<Result<T>> {
    let pool = match rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .stack_size(stack_bytes(threads))
        .build()
    {
        Ok(pool) => pool,
        Err(error) => {
            return Some(Err(Error::TooLarge(format!("cannot start {threads} threads: {error}"))));
        }
    };
    let (sender, receiver) = channel();
    pool.spawn(move || {
        let result = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
            let text = panic
                .downcast_ref::<String>()
                .map(String::as_str)
                .or(panic.downcast_ref::<&str>().copied());
            Err(Error::Internal(text.unwrap_or("a thread panicked").to_owned()))
        });
        // Nobody listens once the grace period is over.
        sender.send(result).ok();
    });
    let mut told_to_stop: Option<Instant> = None;
    loop {
        if must_stop() && told_to_stop.get_or_insert_with(Instant::now).elapsed() > GRACE {
            return None;
        }
        match receiver.recv_timeout(TICK) {
            Ok(result) => return Some(result),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return Some(Err(Error::Internal("the worker vanished".to_owned())));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_that_ignores_the_stop_is_left_behind() {
        let (release, blocked) = channel::<()>();
        assert!(watch(1, move || Ok(blocked.recv()), || true).is_none());
        drop(release);
    }

    #[test]
    fn a_panic_becomes_an_error() {
        let result = watch::<()>(1, || panic!("broken"), || false);
        assert!(matches!(result, Some(Err(Error::Internal(text))) if text == "broken"));
    }
}
