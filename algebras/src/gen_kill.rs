use crate::semiring::replace_and_compare;
use crate::{Action, BitSet, ClosedSemiring, Laws, Semiring, Undefined};

/// How the facts of several paths combine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Meet {
    /// A fact holds if it holds on some path.
    Union,
    /// A fact holds if it holds on every path.
    Intersection,
}

impl Meet {
    fn combine(self, set: &mut BitSet, other: &BitSet) {
        match self {
            Self::Union => set.union_with(other),
            Self::Intersection => set.intersect_with(other),
        }
    }

    fn dual(self) -> Self {
        match self {
            Self::Union => Self::Intersection,
            Self::Intersection => Self::Union,
        }
    }
}

/// The function `facts ↦ generated ∪ (facts ∖ killed)`. The default is the identity.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Transfer {
    generated: BitSet,
    /// Disjoint from `generated`, so that equal functions compare equal.
    killed: BitSet,
}

impl Transfer {
    /// A fact in both sets is generated.
    pub fn new(generated: BitSet, mut killed: BitSet) -> Self {
        killed.subtract(&generated);
        Self { generated, killed }
    }

    /// The facts that hold afterwards, whatever held before.
    pub fn generated(&self) -> &BitSet {
        &self.generated
    }

    /// The facts that fail afterwards, whatever held before.
    pub fn killed(&self) -> &BitSet {
        &self.killed
    }

    /// What holds afterwards, if `facts` held before.
    pub fn apply(&self, facts: &BitSet) -> BitSet {
        let mut result = facts.clone();
        result.subtract(&self.killed);
        result.union_with(&self.generated);
        result
    }
}

/// Bit-vector dataflow: [`Transfer`] functions under composition, acting on sets of facts.
///
/// `None` stands for no path, both among the functions and among the sets. This algebra serves
/// summaries and facts on edges; for whole-function analyses `semipath::dataflow` is much faster.
#[derive(Clone, Copy, Debug)]
pub struct GenKill(pub Meet);

impl Semiring for GenKill {
    type Value = Option<Transfer>;
    const LAWS: Laws = Laws::IDEMPOTENT;

    fn zero(&self) -> Self::Value {
        None
    }

    fn one(&self) -> Self::Value {
        Some(Transfer::default())
    }

    fn add(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        let mut sum = a.clone();
        self.add_assign(&mut sum, b);
        sum
    }

    fn add_assign(&self, sum: &mut Self::Value, term: &Self::Value) {
        match (sum.as_mut(), term) {
            (Some(sum), Some(term)) => {
                self.0.combine(&mut sum.generated, &term.generated);
                self.0.dual().combine(&mut sum.killed, &term.killed);
            }
            (None, _) => sum.clone_from(term),
            (_, None) => {}
        }
    }

    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        let (first, second) = (a.as_ref()?, b.as_ref()?);
        let mut killed = first.killed.clone();
        killed.union_with(&second.killed);
        Some(Transfer::new(second.apply(&first.generated), killed))
    }

    fn add_and_compare(&self, sum: &mut Self::Value, term: &Self::Value) -> Option<bool> {
        Some(replace_and_compare(sum, self.add(sum, term)))
    }

    fn is_zero(&self, value: &Self::Value) -> bool {
        value.is_none()
    }
}

impl ClosedSemiring for GenKill {
    fn star(&self, a: &Self::Value) -> Result<Self::Value, Undefined> {
        // Applying a transfer function twice is applying it once.
        Ok(self.add(&self.one(), a))
    }
}

impl Action for GenKill {
    type Weight = Option<Transfer>;
    type State = Option<BitSet>;

    fn bottom(&self) -> Self::State {
        None
    }

    fn join(&self, state: &mut Self::State, other: &Self::State) {
        match (state.as_mut(), other) {
            (Some(facts), Some(other)) => self.0.combine(facts, other),
            (None, _) => state.clone_from(other),
            (_, None) => {}
        }
    }

    fn apply(&self, state: &Self::State, weight: &Self::Weight) -> Self::State {
        Some(weight.as_ref()?.apply(state.as_ref()?))
    }

    fn is_bottom(&self, state: &Self::State) -> bool {
        state.is_none()
    }
}
