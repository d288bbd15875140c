//! An automaton as a regular expression, and one symbolic answer evaluated in two algebras.

use semipath::algebras::{Distance, MinPlus, Reals};
use semipath::automata::{path_expressions, to_regex};
use semipath::graph::EdgeList;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // A state is the remainder of the binary number so far.
    let moves: Vec<_> = (0..3)
        .flat_map(|state| [(state, 2 * state % 3, '0'), (state, (2 * state + 1) % 3, '1')])
        .collect();
    let automaton = EdgeList::new(3, &moves);
    println!(
        "multiples of 3: {}",
        to_regex(automaton, |edge| edge.weight.into(), 0, [0])?.text(1000)?
    );

    let (algebra, expressions) = path_expressions(automaton, 0)?;
    let to_two = [expressions[2]];
    println!(
        "fewest digits for remainder 2: {:?}",
        algebra.evaluate(&to_two, MinPlus::new(), |_| Distance::Finite(1))?[0]
    );
    println!(
        "all its words, each digit weighing 1/4: {}",
        algebra.evaluate(&to_two, Reals::new(), |_| 0.25)?[0]
    );
    Ok(())
}
