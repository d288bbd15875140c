//! The plain text of a label.

use std::prelude::rust_2024::*;

/// Resolves the escapes of a quoted label. `\N`, the node's own name, stays as it is.
pub(super) fn from_string(label: &str) -> String {
    let mut text = String::with_capacity(label.len());
    let mut characters = label.chars();
    while let Some(character) = characters.next() {
        match (character, if character == '\\' { characters.next() } else { None }) {
            (_, Some('n' | 'l' | 'r')) => text.push('\n'),
            (_, Some('N')) => text.push_str(r"\N"),
            (_, Some(plain)) | (plain, None) => text.push(plain),
        }
    }
    without_entities(text)
}

/// Drops the tags of an HTML label. Rows and breaks end lines.
pub(super) fn from_html(label: &str) -> String {
    let mut pieces = label.split('<');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for (tag, after) in pieces.filter_map(|piece| piece.split_once('>')) {
        let name =
            tag.split([' ', '\n']).next().unwrap_or_default().trim_end_matches('/').to_lowercase();
        text.extend(["br", "/tr"].contains(&&*name).then_some('\n'));
        text.push_str(after);
    }
    without_entities(text.trim().into())
}

/// The first line of a node's label, which for a compiler's block is its name.
pub(super) fn headline(label: &str, is_record: bool) -> &str {
    let label = if is_record {
        label.trim_start_matches(['{', ' ']).split(['|', '}']).next().unwrap_or_default()
    } else {
        label
    };
    let line = label.trim_start().lines().next().unwrap_or_default().trim();
    if is_record { line.trim_end_matches(':') } else { line }
}

/// Those of HTML that automata are labelled with.
const ENTITIES: &str = "alpha=α,beta=β,gamma=γ,delta=δ,epsilon=ε,zeta=ζ,eta=η,theta=θ,iota=ι,kappa=κ,lambda=λ,mu=μ,nu=ν,xi=ξ,\
    pi=π,rho=ρ,sigma=σ,tau=τ,phi=φ,chi=χ,psi=ψ,omega=ω,Lambda=Λ,Sigma=Σ,nbsp=\u{a0},empty=∅,rarr=→,not=¬,and=∧,or=∨";

fn without_entities(text: String) -> String {
    if !text.contains('&') {
        return text;
    }
    let resolve = |name: &str| {
        let known = ENTITIES.split(',').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='));
        known.or_else(|| quick_xml::escape::resolve_xml_entity(name))
    };
    quick_xml::escape::unescape_with(&text, resolve).map(String::from).unwrap_or(text)
}
