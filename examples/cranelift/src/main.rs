//! Removes the dead stack stores from a `.clif` file, and prints each function with its trip counts and the most
//! instructions that it can run.
//!
//!     cargo run [FILE.clif]

use std::error::Error;

use semipath_cranelift::worst_case::{trip_counts, worst_case};
use semipath_cranelift::{control_flow, dead_stores, live_values, report, stores_per_call};

const SAMPLES: &str =
    concat!(include_str!("../clif/samples.clif"), include_str!("../clif/loops.clif"));

fn main() -> Result<(), Box<dyn Error>> {
    let text = std::env::args_os().nth(1).map_or(Ok(SAMPLES.into()), std::fs::read_to_string)?;
    let flags = cranelift_codegen::settings::Flags::new(cranelift_codegen::settings::builder());
    for mut function in cranelift_reader::parse_functions(&text)? {
        cranelift_codegen::verify_function(&function, &flags)?;
        let Some(entry) = function.layout.entry_block() else { continue };
        // The graph does not change, so one plan serves every analysis.
        let flow = control_flow(&function, entry)?;
        let before = stores_per_call(&function, &flow)?;
        let loops = trip_counts(&function, entry);
        let worst = |function: &_| {
            let loops = loops.as_ref().map_err(Clone::clone)?;
            worst_case(function, entry, loops)
        };
        let worst_before = worst(&function);
        let dead = dead_stores(&function, &flow)?;
        dead.iter().for_each(|&store| function.layout.remove_inst(store));
        println!("; dead stores removed: {}", dead.len());
        if let Some((before, after)) = before.zip(stores_per_call(&function, &flow)?) {
            println!("; stores in a call: {before} before, {after} now");
        }
        for induction in loops.iter().flatten() {
            println!("; {}", report::induction(&function, induction));
        }
        println!("; worst case: {}", report::worst_case(&worst_before));
        if !dead.is_empty() {
            println!(
                "; worst case without the dead stores: {}",
                report::worst_case(&worst(&function))
            );
        }
        let live = live_values(&function, &flow)?;
        for block in &function.layout {
            let mut values: Vec<_> = live.entry(block)?.collect();
            values.sort();
            println!("; live into {block}: {values:?}");
        }
        println!("{function}");
    }
    Ok(())
}
