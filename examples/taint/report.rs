//! The facts of each function, counted.

use semipath::calls::{Ifds, Program, Tabulated};

use super::analyses::{Liveness, Taint};
use super::code::{Code, Function, Node, Statement, Variable};

type Result<T> = std::result::Result<T, semipath::Error<Node>>;

#[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Report {
    pub name: String,
    /// Its blocks that a run enters.
    pub reached: usize,
    /// Pairs of a block and a variable.
    pub tainted: usize,
    pub tainted_sinks: usize,
    pub live: usize,
    /// The sums of (block + 1)(variable + 1) over the tainted pairs and over the live ones.
    pub checksums: [u64; 2],
}

pub fn report(code: &Code, program: &Program<Node>) -> Result<Vec<Report>> {
    let mut taint = program.tabulate(Taint(code.statements.clone()));
    let mut liveness = program.tabulate(Liveness(code.statements.clone()));
    taint.solve_all();
    liveness.solve_all();

    let mut reports = Vec::new();
    for function in &code.functions {
        let (tainted, live) =
            (count_pairs(function, &mut taint)?, count_pairs(function, &mut liveness)?);
        let mut reached = 0;
        for &block in &function.blocks {
            reached += usize::from(program.is_reached(block)?);
        }
        reports.push(Report {
            name: function.name.clone(),
            reached,
            tainted: tainted.0,
            tainted_sinks: tainted_sinks(function, &mut taint)?.len(),
            live: live.0,
            checksums: [tainted.1, live.1],
        });
    }
    Ok(reports)
}

/// The number of pairs, and their checksum.
pub fn count_pairs<A: Ifds<Block = Node, Fact = Variable>>(
    function: &Function,
    solved: &mut Tabulated<A>,
) -> Result<(usize, u64)> {
    let (mut count, mut checksum) = (0, 0);
    for (number, &block) in (1..).zip(&function.blocks) {
        for variable in solved.entry(block)? {
            count += 1;
            checksum += number * (u64::from(variable) + 1);
        }
    }
    Ok((count, checksum))
}

pub fn tainted_sinks(
    function: &Function,
    taint: &mut Tabulated<Taint>,
) -> Result<Vec<(Node, Variable)>> {
    let mut sinks = Vec::new();
    for node in function.nodes.clone() {
        if let Statement::Sink(variable) = taint.analysis().0[node as usize]
            && taint.entry(node)?.contains(&variable)
        {
            sinks.push((node, variable));
        }
    }
    Ok(sinks)
}
