//! Trip counts and worst cases in words, with the names that the function's text uses.

use cranelift_codegen::ir::{Block, Function};
use semipath::affine::{Induction, Linear, TripCount};
use semipath::loops::Formula;

use crate::worst_case::Symbol;
use crate::{Result, integers};

/// As in `rounds(block1) = 10; v2 steps by 1`.
pub fn induction(function: &Function, induction: &Induction<Block>) -> String {
    let rounds = Symbol::Rounds(induction.header);
    let mut text = match &induction.trip_count {
        Some(TripCount::Exactly(count)) => format!("{rounds} = {count}"),
        Some(TripCount::AtMost(count)) => format!("{rounds} <= {count}"),
        Some(TripCount::Symbolic { most, bits }) => {
            format!("{rounds} <= ({}) as u{bits}", linear(function, most))
        }
        _ => format!("{rounds} is unknown"),
    };
    for (variable, step) in &induction.steps {
        let variable = integers::name(function, *variable);
        text += &format!("; {variable} steps by {}", linear(function, step));
    }
    text
}

pub fn worst_case(formula: &Result<Formula<Symbol>>) -> String {
    match formula {
        Ok(formula) => format!("instructions <= {formula}"),
        Err(error) => format!("no bound, since {error}"),
    }
}

/// `Linear` prints the variable 3 as `x3`.
fn linear(function: &Function, expression: &Linear) -> String {
    let text = expression.to_string();
    let words = text.split(' ').map(|word| match word.split_once('x') {
        Some((factor, number)) => {
            let variable = number.parse().expect("a variable is x and its number");
            factor.to_owned() + &integers::name(function, variable)
        }
        None => word.to_owned(),
    });
    words.collect::<Vec<_>>().join(" ")
}
