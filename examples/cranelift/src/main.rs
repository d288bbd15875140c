//! Removes the dead stack stores from a `.clif` file, and prints the result.
//!
//!     cargo run [FILE.clif]

use std::error::Error;

use semipath_cranelift::{control_flow, dead_stores, live_values, stores_per_call};

fn main() -> Result<(), Box<dyn Error>> {
    let text = std::env::args_os()
        .nth(1)
        .map_or(Ok(include_str!("../clif/samples.clif").into()), std::fs::read_to_string)?;
    let flags = cranelift_codegen::settings::Flags::new(cranelift_codegen::settings::builder());
    for mut function in cranelift_reader::parse_functions(&text)? {
        cranelift_codegen::verify_function(&function, &flags)?;
        let Some(entry) = function.layout.entry_block() else { continue };
        // The graph does not change, so one plan serves every analysis.
        let flow = control_flow(&function, entry)?;
        let before = stores_per_call(&function, &flow)?;
        let dead = dead_stores(&function, &flow)?;
        dead.iter().for_each(|&store| function.layout.remove_inst(store));
        println!("; dead stores removed: {}", dead.len());
        if let Some((before, after)) = before.zip(stores_per_call(&function, &flow)?) {
            println!("; stores in a call: {before} before, {after} now");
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
