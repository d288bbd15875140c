//! A sparse system, factored once and solved twice: the temperatures along a heated rod.

use semipath::linear::System;

const POINTS: usize = 5;

fn main() -> Result<(), semipath::Error<usize>> {
    let diagonal = (0..POINTS).map(|point| (point, point, 2.0));
    let neighbours =
        (1..POINTS).flat_map(|point| [(point, point - 1, -1.0), (point - 1, point, -1.0)]);
    let rod = System::new(POINTS, diagonal.chain(neighbours))?;
    for heat in [[1.0; POINTS], [0.0, 0.0, 6.0, 0.0, 0.0]] {
        let solution = rod.solve(&heat)?;
        println!("{:?}, with backward error {:e}", solution.x, solution.backward_error);
    }
    Ok(())
}
