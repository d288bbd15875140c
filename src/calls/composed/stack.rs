//! The fact at a block under one call stack.

use alloc::vec::Vec;

use super::Rules;
use super::fact_system::{Step, Way, edge_of, step_of};
use super::facts::{FactEquations, FactQueries};
use crate::algebras::{AdjoinZero, Direction};
use crate::calls::Exit;
use crate::calls::code::Target;
use crate::calls::structure::{Function, named_call};
use crate::dataflow::{Composable, Functions};
use crate::engine::Problem;
use crate::graph::{Digraph, Ends, Error, Shape, VertexId};

/// Going backward, the facts after a function returns and after it throws.
type AtExits<F> = [F; 2];

impl<C: Composable<Value: PartialEq>, R: Rules<C>> FactQueries<'_, C, R> {
    /// `blocks` are the calls of the stack and then the block that is asked about. Each is in one of `functions`.
    pub(super) fn entry_under(
        &mut self,
        blocks: &[VertexId],
        functions: &[Function],
    ) -> Result<C::Fact, Error<VertexId>> {
        let FactEquations { structure, analysis, .. } = self.equations;
        let (&block, sites) = blocks.split_last().expect("a block is asked about");
        let callees = functions[1..].iter().map(|&callee| structure.functions.entry(callee));
        if C::DIRECTION == Direction::Backward {
            let mut at_exits = [analysis.boundary(), analysis.boundary()];
            for (&site, callee) in sites.iter().zip(callees) {
                let [returned, thrown] =
                    Exit::CONTINUED.map(|exit| self.needed_at_exit(site, callee, exit, &at_exits));
                at_exits = [returned?, thrown?];
            }
            return self.needed_before(block, &at_exits);
        }

        let mut fact = analysis.boundary();
        for ((&site, callee), &function) in sites.iter().zip(callees).zip(functions) {
            fact = self.carry(function, site, fact)?;
            let entered = self.equations.apply(Step::Through(site, Way::Into(callee)), fact)?;
            fact = entered.expect("entering needs no summary");
        }
        self.carry(functions[sites.len()], block, fact)
    }

    /// Takes `fact` forward, from the entry of `function` to its `block`.
    fn carry(
        &mut self,
        function: Function,
        block: VertexId,
        mut fact: C::Fact,
    ) -> Result<C::Fact, Error<VertexId>> {
        let FactEquations { structure, analysis, .. } = self.equations;
        let body = &structure.functions.bodies[function];
        let place_of = structure.functions.places(function);
        let mut digraph = Digraph { vertex_count: body.len(), ..Digraph::default() };
        let mut steps = Vec::new();
        for &tail in body {
            for way in &structure.functions.code.moves[tail] {
                if let Target::Block(_, head) = way.to {
                    digraph.arcs.push(Ends { tail: place_of[&tail], head: place_of[&head] });
                    steps.push(step_of(&structure.functions, tail, way));
                }
            }
        }
        // Calls that are not on the way may have summaries that fail.
        let source = place_of[&body[0]];
        let target = place_of[&block];
        let on_the_way = Shape::of(digraph).trimmed(&[source], &[target], |_| true);
        let arcs = on_the_way.arc_origins().iter().flatten();
        let weights =
            arcs.map(|arc| self.equations.weight(steps[arc.index()])).collect::<Result<_, _>>()?;
        let paths = Problem::new(on_the_way.shape(), Functions(AdjoinZero(analysis)), weights)
            .and_then(|problem| problem.between(source, target))
            .map_err(|error| error.map_vertices(|place| body[place.index()]))?;
        analysis.apply(&paths.expect("the entry leads to each block of its body"), &mut fact);
        Ok(fact)
    }

    /// Going backward, the fact before `block`.
    fn needed_before(
        &mut self,
        block: VertexId,
        at_exits: &AtExits<C::Fact>,
    ) -> Result<C::Fact, Error<VertexId>> {
        let FactEquations { system, analysis, .. } = self.equations;
        let mut sum = self.get(Some(system.partial(block)))?.unwrap_or_else(|| analysis.bottom());
        for (exit, after) in Exit::CONTINUED.into_iter().zip(at_exits) {
            if let Some(paths) = self.equations.summaries.of_block(block, exit)? {
                let mut fact = after.clone();
                analysis.apply(paths, &mut fact);
                analysis.join(&mut sum, &fact);
            }
        }
        Ok(sum)
    }

    /// Going backward, the fact at an `exit` of `callee`, given those at the exits of the function of `site`.
    fn needed_at_exit(
        &mut self,
        site: VertexId,
        callee: VertexId,
        exit: Exit,
        at_exits: &AtExits<C::Fact>,
    ) -> Result<C::Fact, Error<VertexId>> {
        let FactEquations { structure, analysis, .. } = self.equations;
        let mut sum = analysis.bottom();
        if !structure.functions.code.exits[callee].contains(exit) {
            return Ok(sum);
        }
        for way in structure.functions.code.moves[site].iter().filter(|way| way.call == Some(exit))
        {
            let mut fact = match way.to {
                Target::Block(_, head) => self.needed_before(head, at_exits)?,
                Target::Exit(Exit::Abort) => analysis.bottom(),
                Target::Exit(outer) => at_exits[outer as usize].clone(),
            };
            self.equations.apply_edge(edge_of(way), &mut fact);
            if let Some(returning) =
                R::ret(analysis, named_call(&structure.graph, site, callee), exit)
            {
                analysis.apply(&returning, &mut fact);
            }
            analysis.join(&mut sum, &fact);
        }
        Ok(sum)
    }
}
