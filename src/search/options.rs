use alloc::sync::Arc;
use core::fmt;
use core::sync::atomic::{AtomicBool, Ordering};
use core::time::Duration;
use std::time::Instant;

/// How long to search, and how to follow or stop the search.
///
/// Without a time limit the effort is fixed, so equal input and seed give equal output. With one,
/// the search goes on until the answer is proved optimal or time is up. A search that is stopped
/// returns the best valid answer so far, with a true lower bound.
#[derive(Clone, Default)]
#[must_use]
pub struct SearchOptions {
    time_limit: Option<Duration>,
    seed: u64,
    cancel: Cancel,
    on_progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

impl SearchOptions {
    /// Fixed effort and seed 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Searches for at most this long. A valid answer then follows in near-linear time: within about a
    /// second on a million edges. [`Cancel`] ends a search as promptly.
    pub fn time_limit(self, time_limit: Duration) -> Self {
        Self { time_limit: Some(time_limit), ..self }
    }

    /// Sets the seed of every random choice.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Lets `cancel` stop the search.
    pub fn cancel_by(self, cancel: &Cancel) -> Self {
        Self { cancel: cancel.clone(), ..self }
    }

    /// Calls `report`, from any thread, when the answer or the bound improves.
    pub fn on_progress(self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { on_progress: Some(Arc::new(report)), ..self }
    }
}

impl fmt::Debug for SearchOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SearchOptions")
            .field("time_limit", &self.time_limit)
            .field("seed", &self.seed)
            .finish_non_exhaustive()
    }
}

/// A switch that stops searches, from another thread or a signal handler. Clones share it.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A switch that is not thrown.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks every search that has this switch to return.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// How far a search has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The cost of the best answer so far.
    pub cost: f64,
    /// No answer costs less.
    pub lower_bound: f64,
    /// The time since the search began.
    pub elapsed: Duration,
}

/// The options of a search that is running, for a solver of your own.
#[derive(Clone, Debug)]
pub struct Budget {
    options: SearchOptions,
    start: Instant,
    deadline: Option<Instant>,
    /// How long it took to read the input, by which other passes over it are foreseen.
    pace: Duration,
}

impl Budget {
    /// Starts the clock.
    pub fn start(options: &SearchOptions) -> Self {
        // A limit of centuries would overflow the clock.
        const LONGEST: Duration = Duration::from_secs(1 << 30);
        let start = Instant::now();
        Self {
            options: options.clone(),
            start,
            deadline: options.time_limit.map(|limit| start + limit.min(LONGEST)),
            pace: Duration::ZERO,
        }
    }

    /// To be called once the input has been read.
    pub(crate) fn paced(&self) -> Self {
        // A small input tells nothing of the machine, and needs no time set aside.
        const LEAST: Duration = Duration::from_millis(20);
        let pace = self.deadline.map_or(LEAST, |_| self.start.elapsed()).saturating_sub(LEAST);
        Self { pace, ..self.clone() }
    }

    /// The same search, but ending early enough for so many times the work of reading the input.
    pub(crate) fn sparing(&self, readings: f64) -> Self {
        let spared = self.pace.mul_f64(readings);
        let earlier = |deadline: Instant| deadline.checked_sub(spared).unwrap_or(self.start);
        Self { deadline: self.deadline.map(earlier), ..self.clone() }
    }

    /// Whether there is time for a step that cannot be stopped, and takes about so many readings.
    pub(crate) fn affords(&self, readings: f64) -> bool {
        !self.is_over() && self.remaining().is_none_or(|left| left > self.pace.mul_f64(readings))
    }

    /// The same search, allowed only this share of the time that is left.
    pub(crate) fn share(&self, fraction: f64) -> Self {
        Self {
            deadline: self.remaining().map(|left| Instant::now() + left.mul_f64(fraction.min(1.0))),
            ..self.clone()
        }
    }

    /// The same, for work that should not be left out where it is quick. It has a moment from now,
    /// even if the time is up or the search was cancelled.
    pub(crate) fn with_grace(&self) -> Self {
        const GRACE: Duration = Duration::from_millis(150);
        let (mut graced, moment) = (self.clone(), Instant::now() + GRACE);
        graced.deadline = self.deadline.map(|deadline| deadline.max(moment));
        if self.options.cancel.is_cancelled() {
            (graced.options.cancel, graced.deadline) = (Cancel::new(), Some(moment));
        }
        graced
    }

    /// The same with some more time, for work without which there is no answer at all.
    pub(crate) fn with_overtime(&self) -> Self {
        const OVERTIME: Duration = Duration::from_millis(500);
        const READINGS: u32 = 8;
        let mut extended = self.with_grace();
        extended.deadline = extended.deadline.map(|end| end + OVERTIME + READINGS * self.pace);
        extended
    }

    /// The time that is left. `None` if there is no time limit, and the effort must be counted instead.
    pub fn remaining(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Whether the search is cancelled or out of time.
    pub fn is_over(&self) -> bool {
        self.options.cancel.is_cancelled() || self.remaining() == Some(Duration::ZERO)
    }

    /// Random numbers that depend only on the seed and on `stream`.
    pub(crate) fn random(&self, stream: u64) -> fastrand::Rng {
        fastrand::Rng::with_seed(fastrand::Rng::with_seed(self.options.seed).u64(..) ^ stream)
            .fork()
    }

    /// Tells the caller of the [`Progress`].
    pub fn report(&self, cost: f64, lower_bound: f64) {
        if let Some(report) = &self.options.on_progress {
            report(Progress { cost, lower_bound, elapsed: self.start.elapsed() });
        }
    }
}
