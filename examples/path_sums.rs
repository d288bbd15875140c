//! A small language model: its total weight, how often it uses each word, and its mean length.

use semipath::algebras::{Expectation, Semiring, Series};
use semipath::graph::EdgeList;
use semipath::sums;

const ARCS: [(u32, u32, (&str, f64)); 4] =
    [(0, 1, ("the", 1.0)), (1, 1, ("very", 0.3)), (1, 2, ("end", 0.6)), (2, 0, ("of", 0.2))];

fn main() -> Result<(), semipath::Error<u32>> {
    let model = EdgeList::new(3, &ARCS);
    let sum = sums::log_gradient(model, |arc| -arc.weight.1.ln(), [(0, 0.0)], [(2, 0.0)])?;
    println!("total weight: {:.4}", (-sum.total).exp());
    for ((.., (word, _)), uses) in ARCS.iter().zip(sum.by_edge) {
        println!("{word:?} comes {uses:.3} times in a sentence");
    }

    let algebra = Expectation(Series);
    let letters = |(word, chance): (&str, f64)| algebra.edge(chance, word.len() as f64);
    let (total, weighted) = sums::total(
        model,
        algebra,
        |arc| letters(arc.weight),
        [(0, algebra.one())],
        [(2, algebra.one())],
    )?;
    println!("a sentence has {:.2} letters", weighted / total);
    Ok(())
}
