//! The time limit and Ctrl-C, in each phase of a command.
//!
//! A search stops by itself, with its best answer. Any other work is watched from a second thread,
//! which ends the program if no answer is in sight.

use std::sync::{LazyLock, Mutex, MutexGuard, Once, PoisonError};
use std::time::{Duration, Instant};

use semipath::search::{Cancel, SearchOptions};

use crate::output;

/// How long a command may go on after it was told to stop.
const GRACE: Duration = Duration::from_millis(750);
/// A first answer takes a few passes over the graph. So after Ctrl-C a search may go on for this many
/// times as long as it took to read that.
const READINGS_AFTER_INTERRUPT: u32 = 2;
/// After a limit it is given longer, since an answer that is a little late serves better than none.
const READINGS_AFTER_LIMIT: u32 = 8;

const NO_ANSWER: i32 = 1;
const INTERRUPTED: i32 = 130;

/// What a command does when its time is up.
#[derive(Clone, Copy, PartialEq)]
pub enum WhenLate {
    GivesBestAnswer,
    GivesUp,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Phase {
    WithoutAnswer,
    /// A search has a valid answer, which it will give when it is stopped.
    Improving,
    Writing,
}

struct Clock {
    start: Instant,
    limit: Option<Duration>,
    phase: Phase,
    cancel: Cancel,
}

static CLOCK: LazyLock<Mutex<Clock>> = LazyLock::new(|| {
    let phase = Phase::WithoutAnswer;
    Mutex::new(Clock { start: Instant::now(), limit: None, phase, cancel: Cancel::new() })
});

fn clock() -> MutexGuard<'static, Clock> {
    CLOCK.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The limit counts from here.
pub fn start(limit: Option<Duration>, when_late: WhenLate) {
    clock().limit = limit;
    if let Some(limit) = limit
        && when_late == WhenLate::GivesUp
    {
        watch_limit(limit.saturating_add(GRACE));
    }
}

/// `options` with the time that is left. From here on, Ctrl-C ends the search with its best answer.
pub fn limit_search(options: SearchOptions) -> SearchOptions {
    static WATCHING: Once = Once::new();
    let clock = clock();
    let elapsed = clock.start.elapsed();
    let left = clock.limit.map(|limit| limit.saturating_sub(elapsed));
    WATCHING.call_once(|| {
        if let Some(left) = left {
            watch_limit(left.saturating_add(GRACE + READINGS_AFTER_LIMIT * elapsed));
        }
        // Without a handler, Ctrl-C just ends the program.
        _ = ctrlc::set_handler(move || interrupt(GRACE + READINGS_AFTER_INTERRUPT * elapsed));
    });
    let options = options.cancel_by(&clock.cancel);
    match left {
        Some(left) => options.time_limit(left),
        None => options,
    }
}

/// A search has found a valid answer.
pub fn note_answer() {
    let mut clock = clock();
    if clock.phase < Phase::Improving {
        clock.phase = Phase::Improving;
    }
}

/// No limit cuts an answer short once it has begun, but Ctrl-C does.
pub fn note_writing() {
    clock().phase = Phase::Writing;
}

fn interrupt(grace: Duration) {
    let clock = clock();
    if clock.phase == Phase::Writing || clock.cancel.is_cancelled() {
        output::progress::stop();
        std::process::exit(INTERRUPTED);
    }
    clock.cancel.cancel();
    watch(grace, INTERRUPTED, "interrupted before any answer was found");
}

fn watch_limit(wait: Duration) {
    watch(wait, NO_ANSWER, "no answer: the time limit passed before one was found");
}

/// Ends the program after `wait`, unless it has an answer by then.
fn watch(wait: Duration, status: i32, message: &'static str) {
    _ = std::thread::Builder::new().spawn(move || {
        std::thread::sleep(wait);
        // The lock is kept, so that no answer begins meanwhile.
        let clock = clock();
        if clock.phase == Phase::WithoutAnswer {
            output::progress::stop();
            output::message(message);
            std::process::exit(status);
        }
    });
}
