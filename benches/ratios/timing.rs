use std::hint::black_box;
use std::time::{Duration, Instant};

const LEAST_ROUNDS: usize = 5;
const LEAST_TIME: Duration = Duration::from_secs(2);

#[derive(Clone, Copy)]
pub struct Times {
    pub baseline: Duration,
    pub ours: Duration,
}

/// The best time of each. They take turns, so that both meet the same noise.
pub fn race<A, B>(mut baseline: impl FnMut() -> A, mut ours: impl FnMut() -> B) -> Times {
    let mut best = Times { baseline: Duration::MAX, ours: Duration::MAX };
    let start = Instant::now();
    let mut rounds = 0;
    while rounds < LEAST_ROUNDS || start.elapsed() < LEAST_TIME {
        best.baseline = best.baseline.min(time(&mut baseline));
        best.ours = best.ours.min(time(&mut ours));
        rounds += 1;
    }
    best
}

/// Includes dropping the result.
pub fn time<T>(work: impl FnOnce() -> T) -> Duration {
    let start = Instant::now();
    drop(black_box(work()));
    start.elapsed()
}

impl Times {
    pub fn ratio(&self) -> f64 {
        self.baseline.as_secs_f64() / self.ours.as_secs_f64()
    }

    pub fn lowest_ratio(all: impl IntoIterator<Item = Self>) -> Option<Self> {
        all.into_iter().min_by(|a, b| a.ratio().total_cmp(&b.ratio()))
    }

    /// The times for one item, when each side did so many.
    pub fn per_item(self, baseline: usize, ours: usize) -> Self {
        Self { baseline: self.baseline / baseline as u32, ours: self.ours / ours as u32 }
    }
}
