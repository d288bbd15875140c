//! The entities of HTML, as DOT, GML and Pajek borrow them.

use std::borrow::Cow;
use std::prelude::rust_2024::*;

use super::memory;

/// Each list names consecutive characters, from the one given.
const RUNS: [(char, &str); 3] = [
    (
        '\u{a0}',
        "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn sup2 sup3 \
        acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc Atilde Auml \
        Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde \
        Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig \
        ccedil egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide \
        oslash ugrave uacute ucirc uuml yacute thorn yuml",
    ),
    (
        'Α',
        "Alpha Beta Gamma Delta Epsilon Zeta Eta Theta Iota Kappa Lambda Mu Nu Xi Omicron Pi Rho & Sigma Tau \
        Upsilon Phi Chi Psi Omega",
    ),
    (
        'α',
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigmaf sigma tau \
        upsilon phi chi psi omega",
    ),
];

const OTHERS: &str = "amp=& lt=< gt=> quot=\" apos=' empty=∅ larr=← rarr=→ harr=↔ and=∧ or=∨ le=≤ ge=≥ ne=≠ \
    infin=∞ minus=− ndash=– mdash=— lsquo=‘ rsquo=’ ldquo=“ rdquo=” hellip=… euro=€ OElig=Œ oelig=œ Scaron=Š scaron=š";

fn character(name: &str) -> Option<char> {
    if let Some(number) = name.strip_prefix('#') {
        let code = match number.strip_prefix(['x', 'X']) {
            Some(digits) => u32::from_str_radix(digits, 16),
            None => number.parse(),
        };
        return char::from_u32(code.ok()?);
    }
    if let Some(value) =
        OTHERS.split(' ').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='))
    {
        return value.chars().next();
    }
    RUNS.iter().find_map(|(first, names)| {
        (*first..).nth(names.split(' ').position(|other| other == name)?)
    })
}

/// An ampersand that starts no entity stays as it is.
pub(super) fn resolved(text: &str) -> Cow<'_, str> {
    let Some((before, rest)) = text.split_once('&') else { return text.into() };
    memory::require(2 * text.len());
    let mut plain = String::from(before);
    for piece in rest.split('&') {
        match piece.split_once(';').and_then(|(name, after)| Some((character(name)?, after))) {
            Some((character, after)) => {
                plain.push(character);
                plain.push_str(after);
            }
            None => plain.extend(["&", piece]),
        }
    }
    plain.into()
}
