//! Taint, and its mirror image: strong liveness.

use semipath::algebras::Direction;
use semipath::calls::{Call, Exit, Ifds};

use super::code::Statement::{self, Assign, Sink, Source};
use super::code::{Node, RETURNED, Variable, is_global};

/// The variables that may hold input.
pub struct Taint(pub Vec<Statement>);

impl Ifds for Taint {
    type Block = Node;
    type Fact = Variable;
    const DIRECTION: Direction = Direction::Forward;

    #[inline]
    fn sources(&self, node: Node, out: &mut Vec<Variable>) {
        if let Source(target) = self.0[node as usize] {
            out.push(target);
        }
    }

    #[inline]
    fn normal_flow(&self, node: Node, tainted: Variable, out: &mut Vec<Variable>) {
        match &self.0[node as usize] {
            Assign(target, operands) => {
                if tainted != *target {
                    out.push(tainted);
                }
                if operands.contains(&tainted) {
                    out.push(*target);
                }
            }
            _ => out.push(tainted),
        }
    }

    #[inline]
    fn call_flow(&self, call: Call<Node>, tainted: Variable, out: &mut Vec<Variable>) {
        for (parameter, &argument) in (0..).zip(arguments(&self.0, call.site)) {
            if argument == Some(tainted) {
                out.push(parameter);
            }
        }
        if is_global(tainted) {
            out.push(tainted);
        }
    }

    #[inline]
    fn return_flow(&self, call: Call<Node>, _: Exit, tainted: Variable, out: &mut Vec<Variable>) {
        if is_global(tainted) {
            out.push(tainted);
        } else if tainted == RETURNED {
            out.extend(result(&self.0, call.site));
        }
    }

    #[inline]
    fn call_to_return_flow(&self, site: Node, _: Exit, tainted: Variable, out: &mut Vec<Variable>) {
        keep_local(&self.0, site, tainted, out);
    }
}

/// The variables whose values may reach a sink.
pub struct Liveness(pub Vec<Statement>);

impl Ifds for Liveness {
    type Block = Node;
    type Fact = Variable;
    const DIRECTION: Direction = Direction::Backward;

    #[inline]
    fn sources(&self, node: Node, out: &mut Vec<Variable>) {
        if let Sink(read) = self.0[node as usize] {
            out.push(read);
        }
    }

    #[inline]
    fn normal_flow(&self, node: Node, live: Variable, out: &mut Vec<Variable>) {
        match &self.0[node as usize] {
            Assign(target, operands) if live == *target => out.extend(operands),
            Source(target) if live == *target => {}
            _ => out.push(live),
        }
    }

    #[inline]
    fn call_flow(&self, call: Call<Node>, live: Variable, out: &mut Vec<Variable>) {
        if is_global(live) {
            out.push(live);
        } else if let Some(&argument) = arguments(&self.0, call.site).get(live as usize) {
            out.extend(argument);
        }
    }

    #[inline]
    fn return_flow(&self, call: Call<Node>, _: Exit, live: Variable, out: &mut Vec<Variable>) {
        if is_global(live) {
            out.push(live);
        } else if Some(live) == result(&self.0, call.site) {
            out.push(RETURNED);
        }
    }

    #[inline]
    fn call_to_return_flow(&self, site: Node, _: Exit, live: Variable, out: &mut Vec<Variable>) {
        keep_local(&self.0, site, live, out);
    }
}

/// A call leaves the caller's locals alone, but for its result. Globals go through the callee.
#[inline]
fn keep_local(statements: &[Statement], site: Node, variable: Variable, out: &mut Vec<Variable>) {
    if !is_global(variable) && Some(variable) != result(statements, site) {
        out.push(variable);
    }
}

#[inline]
fn arguments(statements: &[Statement], site: Node) -> &[Option<Variable>] {
    match &statements[site as usize] {
        Statement::Call { arguments, .. } => arguments,
        _ => &[],
    }
}

#[inline]
fn result(statements: &[Statement], site: Node) -> Option<Variable> {
    match statements[site as usize] {
        Statement::Call { result, .. } => result,
        _ => None,
    }
}
