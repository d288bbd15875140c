use alloc::vec::Vec;
use core::cell::RefCell;

use super::arena::Arena;
use crate::{ClosedSemiring, Semiring, Undefined};

/// Path expressions: solve once with symbols for weights, then [`evaluate`](Self::evaluate) the
/// answer in any algebra, [`fold`](Self::fold) it, or look at its [nodes](Self::node).
///
/// Equal subexpressions are shared, so each operation takes O(1) time and space. They are simplified
/// only by laws that every closed semiring obeys, so each path still counts exactly once.
#[derive(Clone, Debug)]
pub struct PathExpressions {
    arena: RefCell<Arena<PathNode>>,
}

/// A value of [`PathExpressions`]. It has meaning only in the algebra that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Expression(usize);

const ZERO: Expression = Expression(0);
const ONE: Expression = Expression(1);

/// The top of an [`Expression`], with its parts. In a [fold](PathExpressions::fold) the parts are
/// their results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PathNode<T = Expression> {
    /// No path.
    Zero,
    /// The empty path.
    One,
    /// The [symbol](PathExpressions::symbol) with this number.
    Symbol(usize),
    /// Either part.
    Sum(T, T),
    /// One part, then the other.
    Product(T, T),
    /// The part, any number of times.
    Star(T),
}

impl<T> PathNode<T> {
    fn map<U>(self, mut convert: impl FnMut(T) -> U) -> PathNode<U> {
        match self {
            Self::Zero => PathNode::Zero,
            Self::One => PathNode::One,
            Self::Symbol(number) => PathNode::Symbol(number),
            Self::Sum(a, b) => PathNode::Sum(convert(a), convert(b)),
            Self::Product(a, b) => PathNode::Product(convert(a), convert(b)),
            Self::Star(a) => PathNode::Star(convert(a)),
        }
    }
}

impl Default for PathExpressions {
    fn default() -> Self {
        Self { arena: RefCell::new(Arena::new([PathNode::Zero, PathNode::One])) }
    }
}

impl PathExpressions {
    /// An algebra without symbols yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The symbol with this number, such as the index of an edge.
    pub fn symbol(&self, number: usize) -> Expression {
        self.intern(PathNode::Symbol(number))
    }

    /// The number of distinct subexpressions so far.
    pub fn node_count(&self) -> usize {
        self.arena.borrow().nodes.len()
    }

    /// The value of each of `expressions` in `algebra`, with `weight(n)` for symbol `n`. Takes one
    /// operation for each distinct subexpression of theirs, and no recursion.
    ///
    /// # Errors
    /// The algebra's reason, if it rejects a weight or a star that they need.
    pub fn evaluate<A: ClosedSemiring>(
        &self,
        expressions: &[Expression],
        algebra: A,
        mut weight: impl FnMut(usize) -> A::Value,
    ) -> Result<Vec<A::Value>, Undefined> {
        self.fold(expressions, |node| match node {
            PathNode::Zero => Ok(algebra.zero()),
            PathNode::One => Ok(algebra.one()),
            PathNode::Symbol(number) => {
                let weight = weight(number);
                algebra.validate(&weight)?;
                Ok(weight)
            }
            PathNode::Sum(a, b) => Ok(algebra.add(a, b)),
            PathNode::Product(a, b) => Ok(algebra.mul(a, b)),
            PathNode::Star(a) => algebra.star(a),
        })
    }

    /// The top of `expression`, or `None` if this algebra has no such expression.
    pub fn node(&self, expression: Expression) -> Option<PathNode> {
        self.arena.borrow().nodes.get(expression.0).copied()
    }

    /// The result for each of `expressions`, where `combine` makes that of a node from those of its parts.
    /// It is called once for each distinct subexpression, parts first, and nothing recurses.
    ///
    /// ```
    /// use semipath_algebras::{ClosedSemiring, PathExpressions, PathNode, Semiring};
    ///
    /// let paths = PathExpressions::new();
    /// let nest = paths.star(&paths.mul(&paths.symbol(0), &paths.star(&paths.symbol(1))?))?;
    /// let star_height = paths.fold(&[nest], |node: PathNode<&u32>| {
    ///     Ok(match node {
    ///         PathNode::Sum(a, b) | PathNode::Product(a, b) => *a.max(b),
    ///         PathNode::Star(a) => a + 1,
    ///         _ => 0,
    ///     })
    /// })?;
    /// assert_eq!(star_height, [2]);
    /// # Ok::<(), semipath_algebras::Undefined>(())
    /// ```
    ///
    /// # Errors
    /// The first error of `combine`, or that this algebra has no such expression.
    pub fn fold<T: Clone>(
        &self,
        expressions: &[Expression],
        mut combine: impl FnMut(PathNode<&T>) -> Result<T, Undefined>,
    ) -> Result<Vec<T>, Undefined> {
        let count = expressions.iter().max().map_or(0, |last| last.0 + 1);
        if count > self.node_count() {
            return Err(Undefined::new("the expression belongs to another algebra"));
        }
        // The arena is borrowed for one node at a time, since `combine` may build expressions.
        let node = |index: usize| self.arena.borrow().nodes[index];

        // A node comes after its parts, so one pass down finds all that are needed.
        let mut is_needed = alloc::vec![false; count];
        for expression in expressions {
            is_needed[expression.0] = true;
        }
        for index in (0..count).rev() {
            if is_needed[index] {
                node(index).map(|part| is_needed[part.0] = true);
            }
        }

        let mut results = Vec::new();
        let mut places = alloc::vec![0; count];
        for index in (0..count).filter(|&index| is_needed[index]) {
            let result = combine(node(index).map(|part| &results[places[part.0]]))?;
            places[index] = results.len();
            results.push(result);
        }
        Ok(expressions.iter().map(|expression| results[places[expression.0]].clone()).collect())
    }

    fn intern(&self, node: PathNode) -> Expression {
        Expression(self.arena.borrow_mut().intern(node))
    }
}

impl Semiring for PathExpressions {
    type Value = Expression;

    fn zero(&self) -> Expression {
        ZERO
    }

    fn one(&self) -> Expression {
        ONE
    }

    fn add(&self, a: &Expression, b: &Expression) -> Expression {
        let (first, second) = (*a.min(b), *a.max(b));
        if first == ZERO { second } else { self.intern(PathNode::Sum(first, second)) }
    }

    fn mul(&self, a: &Expression, b: &Expression) -> Expression {
        match (*a, *b) {
            (ZERO, _) | (_, ZERO) => ZERO,
            (ONE, only) | (only, ONE) => only,
            (a, b) => self.intern(PathNode::Product(a, b)),
        }
    }

    fn is_zero(&self, value: &Expression) -> bool {
        *value == ZERO
    }
}

impl ClosedSemiring for PathExpressions {
    fn star(&self, a: &Expression) -> Result<Expression, Undefined> {
        Ok(if *a == ZERO { ONE } else { self.intern(PathNode::Star(*a)) })
    }
}
