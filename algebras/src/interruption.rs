use alloc::sync::Arc;
use core::error::Error;
use core::fmt;
use core::panic::{RefUnwindSafe, UnwindSafe};

/// An error of your own type, with which an algebra [ends a solve](crate::Semiring::checkpoint).
/// Two are equal if one is a clone of the other.
#[derive(Clone, Debug)]
pub struct Interruption(Arc<dyn Error + Send + Sync>);

impl Interruption {
    /// Wraps `error`.
    pub fn new(error: impl Error + Send + Sync + 'static) -> Self {
        Self(Arc::new(error))
    }

    /// The error that was wrapped, if it is an `E`.
    pub fn downcast_ref<E: Error + 'static>(&self) -> Option<&E> {
        self.0.downcast_ref()
    }
}

impl<E: Error + Send + Sync + 'static> From<E> for Interruption {
    fn from(error: E) -> Self {
        Self::new(error)
    }
}

impl PartialEq for Interruption {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Interruption {}

impl fmt::Display for Interruption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

// The error is only ever read.
impl UnwindSafe for Interruption {}
impl RefUnwindSafe for Interruption {}
