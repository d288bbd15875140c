//! Control-flow graphs as JSON Lines.

use std::collections::BTreeMap;
use std::format;
use std::prelude::rust_2024::*;

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::draft::Draft;
use super::error::{listed, quoted};
use super::limits::SizeAllowance;
use super::lines::LineIndex;
use super::names::nearest;
use super::numbers::Number;
use super::parts::Weights;
use super::{ReadError, memory};
use crate::dataflow::Effects;
use crate::graph::EdgeList;

#[derive(Deserialize)]
struct FunctionRecord {
    name: Option<String>,
    blocks: usize,
    #[serde(default)]
    entry: u32,
    edges: Vec<(u32, u32)>,
    probability: Option<Vec<f64>>,
    facts: Option<usize>,
    #[serde(rename = "gen")]
    generated: Option<Vec<Vec<usize>>>,
    #[serde(rename = "kill")]
    killed: Option<Vec<Vec<usize>>>,
    #[serde(flatten)]
    others: BTreeMap<String, IgnoredAny>,
}

/// Never returns an empty list.
pub(super) fn read(text: &str, wanted: Option<&str>) -> Result<Vec<Draft>, ReadError> {
    let (lines, mut allowance) = (LineIndex::new(text), SizeAllowance::new(text));
    let mut functions = serde_json::Deserializer::from_str(text).into_iter::<FunctionRecord>();
    let (mut drafts, mut others) = (Vec::new(), Vec::new());
    let mut checked_line = 0;
    loop {
        let line = lines.line(text.len() - text[functions.byte_offset()..].trim_start().len());
        // The parser's lists take at most so much for each byte. A function that is not on one line may be all the rest.
        let rest = text[functions.byte_offset()..].trim_start();
        if line > checked_line {
            let row = rest.lines().next().filter(|row| row.trim_end().ends_with('}'));
            memory::require(row.unwrap_or(rest).len().saturating_mul(16));
            memory::require_to_double(drafts.len(), 4096);
            checked_line = line;
        }
        let Some(function) = functions.next() else { break };
        let mut function = function.map_err(|error| ReadError::from_json(&error, 1))?;
        let name = function.name.take().unwrap_or_else(|| format!("line {line}"));
        if wanted.is_some_and(|wanted| wanted != name) {
            memory::push(&mut others, name);
            continue;
        }
        // The effects of a small function take room for each tile of 512 facts. Those of a huge one do not.
        let tiles = function.blocks.saturating_mul(function.facts.unwrap_or(0) / 512).min(1 << 16);
        allowance.spend(function.blocks.saturating_add(tiles), "blocks and facts", line)?;
        if function.facts.is_some() {
            memory::require(128 * function.blocks);
        }
        let draft = draft(function, line)
            .map_err(|cause| ReadError::at(line, format!("in {}, {cause}", quoted(&name))))?;
        memory::push(&mut drafts, Draft { function: Some(name), ..draft });
    }
    if drafts.is_empty() {
        return Err(unknown_function(
            wanted.unwrap_or_default(),
            others.iter().map(String::as_str),
        ));
    }
    Ok(drafts)
}

pub(super) fn unknown_function<'a>(
    wanted: &str,
    names: impl Iterator<Item = &'a str>,
) -> ReadError {
    match nearest(wanted, names) {
        none if none.is_empty() => ReadError::new("the file names no function"),
        names => ReadError::new(format!(
            "no function is named {}: the nearest names are {}",
            quoted(wanted),
            listed(names)
        )),
    }
}

fn draft(function: FunctionRecord, line: usize) -> Result<Draft, String> {
    let FunctionRecord {
        blocks, entry, edges, probability, facts, generated, killed, others, ..
    } = function;
    if let Some(outside) = edges
        .iter()
        .flat_map(|&(from, to)| [from, to])
        .chain([entry])
        .find(|&block| block as usize >= blocks)
    {
        return Err(format!(
            "there is no block {outside}: the {blocks} blocks are numbered from 0"
        ));
    }
    let mut draft = Draft {
        starts: std::vec![entry],
        edge_lines: std::vec![line as u32; edges.len()],
        weights: Weights::OnRequest,
        ..Draft::numbered(0, blocks)
    };
    for key in others.keys() {
        draft.leave_out(&format!("fields {}", quoted(key)), 1);
    }
    if let Some(probability) = probability {
        if probability.len() != edges.len() {
            return Err(format!(
                "there are {} probabilities for {} edges",
                probability.len(),
                edges.len()
            ));
        }
        draft
            .edges
            .set_numbers("probability", probability.into_iter().map(Number::from_real).collect());
    }
    match (facts, generated, killed) {
        (None, None, None) => {}
        (Some(facts), Some(generated), Some(killed))
            if generated.len() == blocks && killed.len() == blocks =>
        {
            let effects = || {
                let mut effects = Effects::new(EdgeList::new(blocks, &edges), facts)?;
                for (block, (generated, killed)) in (0..).zip(generated.iter().zip(&killed)) {
                    generated.iter().try_for_each(|&fact| effects.generate(block, fact))?;
                    killed.iter().try_for_each(|&fact| effects.kill(block, fact))?;
                }
                Ok(effects)
            };
            draft.effects = Some(effects().map_err(|error: crate::Error<u32>| error.to_string())?);
        }
        _ => {
            return Err(
                "`facts`, `gen` and `kill` go together, with one list for each block".into()
            );
        }
    }
    Ok(Draft { ends: edges, ..draft })
}
