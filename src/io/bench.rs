//! ISCAS netlists: `INPUT(a)`, `OUTPUT(z)` and `z = GATE(a, b)`. A vertex has its kind in `gate`.

use std::collections::BTreeSet;
use std::format;
use std::prelude::rust_2024::*;

use super::draft::Draft;
use super::error::quoted;
use super::{ReadError, memory};

pub(super) fn read(text: &str) -> Result<Draft, ReadError> {
    let (mut draft, mut driven) = (Draft::new(), BTreeSet::new());
    for (line, row) in (1..)
        .zip(text.lines())
        .map(|(line, row)| (line, row.split('#').next().unwrap_or_default().trim()))
    {
        if row.is_empty() {
            continue;
        }
        let malformed = || {
            ReadError::at(
                line,
                format!(
                    "expected a line of a netlist, such as `z = NAND(a, b)`, found {}",
                    quoted(row)
                ),
            )
        };
        let (output, call) =
            row.split_once('=').map_or((None, row), |(output, call)| (Some(output.trim()), call));
        let (gate, inputs) =
            call.strip_suffix(')').and_then(|call| call.split_once('(')).ok_or_else(malformed)?;
        let (gate, inputs) = (gate.trim().to_uppercase(), inputs.split(',').map(str::trim));
        if inputs
            .clone()
            .chain(output)
            .any(|name| name.is_empty() || name.contains([' ', '(', ')']))
        {
            return Err(malformed());
        }
        let signals = match (output, &*gate) {
            (Some(output), _) => {
                inputs.for_each(|input| _ = draft.join([input, output], false, line));
                std::vec![output]
            }
            (None, "INPUT") => memory::collect(inputs),
            (None, "OUTPUT") => {
                inputs.for_each(|name| _ = draft.vertex(name, line));
                continue;
            }
            _ => return Err(malformed()),
        };
        for signal in signals {
            let vertex = draft.vertex(signal, line).0;
            draft.vertices.set_text(vertex as usize, "gate", &gate);
            memory::require_to_double(driven.len(), 32);
            if !driven.insert(vertex) {
                return Err(ReadError::at(
                    line,
                    format!("the signal {} is driven twice", quoted(signal)),
                ));
            }
        }
    }
    if let Some(loose) = (0..draft.names.len() as u32).find(|vertex| !driven.contains(vertex)) {
        let (name, line) = (
            quoted(&draft.names.get(loose).unwrap_or_default()),
            draft.vertex_lines[loose as usize],
        );
        draft.warn(format!("nothing drives the signal {name} on line {line}"), &[]);
    }
    Ok(draft)
}
