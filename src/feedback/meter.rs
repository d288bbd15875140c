use core::time::Duration;

use crate::search::Budget;

/// The clock is read once in so many steps.
const STRIDE: u64 = 1 << 14;

/// The allowance of one task: so many steps, or so much time. A step is about one look at an arc.
#[derive(Clone, Debug)]
pub(super) struct Meter {
    budget: Budget,
    time: Option<Duration>,
    allowed: u64,
    spent: u64,
    next_look: u64,
    /// From 0 to 1.
    used: f64,
}

impl Meter {
    /// `steps`, unless `budget` is over first.
    pub(super) fn new(budget: &Budget, steps: u64) -> Self {
        let time = budget.remaining();
        Self { budget: budget.clone(), time, allowed: steps, spent: 0, next_look: 0, used: 0.0 }
    }

    /// All the time of `budget` if it has a limit, and otherwise `steps`.
    pub(super) fn timed_or(budget: &Budget, steps: u64) -> Self {
        Self::new(budget, if budget.remaining().is_some() { u64::MAX } else { steps })
    }

    pub(super) fn budget(&self) -> &Budget {
        &self.budget
    }

    /// Counts `steps`, and tells whether the task may go on.
    #[inline]
    pub(super) fn spend(&mut self, steps: u64) -> bool {
        self.spent += steps;
        if self.spent >= self.next_look {
            self.look();
        }
        self.used < 1.0
    }

    /// The share of the allowance that is gone. It moves in small jumps.
    pub(super) fn used(&self) -> f64 {
        self.used
    }

    #[cold]
    fn look(&mut self) {
        self.next_look = self.spent + STRIDE.min(self.allowed / 64);
        let of_time = match self.time.zip(self.budget.remaining()) {
            _ if self.budget.is_over() => 1.0,
            Some((time, left)) => 1.0 - left.div_duration_f64(time),
            None => 0.0,
        };
        self.used = of_time.max(self.spent as f64 / self.allowed.max(1) as f64);
    }
}
