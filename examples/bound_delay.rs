//! Pipelines an adder: where must the registers go, so that it meets a faster clock?
//!
//! `cargo run --example bound_delay --features deletion`

use petgraph::graph::{DiGraph, NodeIndex};
use semipath::deletion::{Error, Operation, Solver, check, split_vertices};

const BITS: usize = 8;
/// The delays of the gates, in picoseconds.
const XOR: u32 = 60;
const AND: u32 = 30;
const OR: u32 = 35;

/// A vertex is a signal. An edge leads to the output of a gate that reads it, and has its delay.
type Circuit = DiGraph<String, u32>;

fn ripple_carry_adder() -> Circuit {
    let mut circuit = Circuit::new();
    let mut carry = circuit.add_node("carry0".to_owned());
    for bit in 0..BITS {
        let inputs = ["a", "b"].map(|name| circuit.add_node(format!("{name}{bit}")));
        let mut gate = |name: String, inputs: [NodeIndex; 2], delay| {
            let output = circuit.add_node(name);
            circuit.extend_with_edges(inputs.map(|input| (input, output, delay)));
            output
        };
        let differ = gate(format!("differ{bit}"), inputs, XOR);
        let both = gate(format!("both{bit}"), inputs, AND);
        let ripple = gate(format!("ripple{bit}"), [differ, carry], AND);
        gate(format!("sum{bit}"), [differ, carry], XOR);
        carry = gate(format!("carry{}", bit + 1), [both, ripple], OR);
    }
    circuit
}

fn main() -> Result<(), Error<NodeIndex>> {
    let circuit = ripple_carry_adder();
    let names = |signals: &[NodeIndex]| {
        signals.iter().map(|&signal| circuit[signal].as_str()).collect::<Vec<_>>().join(" ")
    };

    println!("clock   registers");
    for period in [600, 400, 250, 150] {
        let registers = split_vertices(&circuit, |wire| *wire.weight(), period)?;
        check(&circuit, |wire| *wire.weight(), period, Operation::Split, &registers.vertices)?;
        println!(
            "{period} ps  {} (at least {})  {}",
            registers.cost,
            registers.lower_bound,
            names(&registers.vertices)
        );
    }

    let splitter = Solver::new().operation(Operation::Split);
    let unless_carry = |signal: NodeIndex| (!circuit[signal].starts_with("carry")).then_some(1);
    let registers = splitter.bound(&circuit, |wire| *wire.weight(), unless_carry, 250)?;
    println!("\n250 ps with no register on a carry: {}", names(&registers.vertices));

    if let Err(error) = split_vertices(&circuit, |wire| *wire.weight(), 50) {
        println!("50 ps: {}", error.map_vertices(|signal| &circuit[signal]));
    }
    Ok(())
}
