use core::fmt;

/// A set of laws that an algebra obeys beyond those of every [`Semiring`](crate::Semiring).
///
/// ```
/// use semipath_algebras::Laws;
///
/// const LAWS: Laws = Laws::SELECTIVE.and(Laws::COMMUTATIVE);
/// assert!(LAWS.contains(Laws::IDEMPOTENT));
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Laws(u32);

impl Laws {
    /// No further law.
    pub const NONE: Self = Self(0);
    /// `x ⊕ x = x`: a path may be counted twice. The worklist solver needs it.
    pub const IDEMPOTENT: Self = Self(1);
    /// `x ⊙ y = y ⊙ x`.
    pub const COMMUTATIVE: Self = Self(1 << 1);
    /// `1 ⊕ x = 1`, so every star is one and none is computed. Implies idempotence.
    pub const ABSORPTIVE: Self = Self(1 << 2).and(Self::IDEMPOTENT);
    /// `x ⊕ y` is `x` or `y`: a sum picks a best path. The best-first solver needs it. Implies
    /// idempotence.
    pub const SELECTIVE: Self = Self(1 << 3).and(Self::IDEMPOTENT);

    /// The laws of both sets.
    #[must_use]
    pub const fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// The laws that the two sets share.
    #[must_use]
    pub const fn shared_with(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    /// Whether every law of `other` is in this set.
    pub const fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }
}

impl fmt::Debug for Laws {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = [
            (Self::IDEMPOTENT, "idempotent"),
            (Self::COMMUTATIVE, "commutative"),
            (Self::ABSORPTIVE, "absorptive"),
            (Self::SELECTIVE, "selective"),
        ];
        let held = names.iter().filter(|(law, _)| self.contains(*law));
        f.debug_set().entries(held.map(|(_, name)| name)).finish()
    }
}
