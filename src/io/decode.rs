//! From the bytes of a file to its text: the one place that knows of encodings and line ends.

use std::format;
use std::io::Read;
use std::prelude::rust_2024::*;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::error::quoted;
use super::limits::{MAX_BYTES, too_long};
use super::{ReadError, Setting, foreign, memory};

pub(super) struct Text {
    /// Lines end in `\n` alone.
    pub(super) text: String,
    pub(super) warning: Option<String>,
}

pub(super) fn read_all(source: impl Read, expected_len: usize) -> Result<Vec<u8>, ReadError> {
    if expected_len > MAX_BYTES {
        return Err(too_long());
    }
    let mut bytes = memory::with_capacity(expected_len);
    match source.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes) {
        Err(error) if error.kind() == std::io::ErrorKind::OutOfMemory => memory::exhausted(),
        Err(error) => Err(ReadError::new(error.to_string())),
        Ok(len) if len > MAX_BYTES => Err(too_long()),
        Ok(_) => Ok(bytes),
    }
}

/// `chosen` is the label of an encoding, which only a byte-order mark overrides.
pub(super) fn text(bytes: Vec<u8>, chosen: Option<&str>) -> Result<Text, ReadError> {
    let bytes = super::compression::decompressed(bytes)?;
    if let Some(kind) = foreign::binary(&bytes) {
        return Err(ReadError::new(format!("this is {kind}")));
    }
    let unknown = |label| ReadError::new(format!("no encoding is called {}", quoted(label)));
    let chosen = chosen
        .map(|label| {
            Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| unknown(label))
        })
        .transpose()?;
    let known = Encoding::for_bom(&bytes)
        .map(|(encoding, _)| encoding)
        .or(chosen)
        .or_else(|| unmarked_utf_16(&bytes));
    let mut warning = None;
    let text = match known {
        Some(encoding) => decode(&bytes, encoding)?,
        None => match String::from_utf8(bytes) {
            Ok(text) => text,
            Err(error) => {
                let bytes = error.as_bytes();
                let encoding = declared(bytes)
                    .or_else(|| is_damaged_utf_8(bytes).then_some(UTF_8))
                    .unwrap_or_else(|| {
                        let guess = guessed(bytes);
                        warning = Some(format!(
                            "the text is not UTF-8, and was read as {}, which could be wrong",
                            guess.name()
                        ));
                        guess
                    });
                decode(bytes, encoding)?
            }
        },
    };
    Ok(Text { text: tidy(text)?, warning })
}

fn decode(bytes: &[u8], encoding: &'static Encoding) -> Result<String, ReadError> {
    // The decoder takes room for the worst case, in which each byte becomes three.
    memory::require(bytes.len().saturating_mul(4));
    let (text, _, is_malformed) = encoding.decode(bytes);
    match text.find(char::REPLACEMENT_CHARACTER).filter(|_| is_malformed) {
        Some(offset) => Err(ReadError::at(
            line_at(&text, offset),
            format!("the text is not valid {}", encoding.name()),
        )
        .settled_by(&[Setting::Encoding])),
        None => Ok(text.into_owned()),
    }
}

/// Separators and digits are ASCII, so in UTF-16 one byte of many pairs is zero.
fn unmarked_utf_16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = &bytes.as_chunks::<2>().0[..(bytes.len() / 2).min(512)];
    let zeros = |side: usize| pairs.iter().filter(|pair| pair[side] == 0).count();
    [(UTF_16LE, 1), (UTF_16BE, 0)]
        .into_iter()
        .find(|&(_, side)| zeros(side) > pairs.len() / 8 + 4 * zeros(1 - side))
        .map(|(encoding, _)| encoding)
}

/// What an XML declaration or Graphviz's `charset` says.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(512)]);
    let (_, rest) =
        head.split_once(if head.starts_with("<?xml") { "encoding" } else { "charset" })?;
    let label = rest
        .trim_start()
        .strip_prefix('=')?
        .trim_start_matches([' ', '"', '\''])
        .split(|c: char| !c.is_alphanumeric() && c != '-' && c != '_')
        .next()?;
    Encoding::for_label_no_replacement(label.as_bytes())
        .filter(|encoding| encoding.is_ascii_compatible() && *encoding != UTF_8)
}

/// Text in a code page seldom forms even one valid sequence of several bytes.
fn is_damaged_utf_8(bytes: &[u8]) -> bool {
    let balance = |chunk: std::str::Utf8Chunk| {
        chunk.valid().chars().filter(|c| !c.is_ascii()).count() as isize
            - 2 * chunk.invalid().len() as isize
    };
    bytes.utf8_chunks().map(balance).sum::<isize>() > 0
}

fn guessed(bytes: &[u8]) -> &'static Encoding {
    let mut detector = chardetng::EncodingDetector::new();
    let start = Encoding::ascii_valid_up_to(bytes).saturating_sub(16);
    detector.feed(&bytes[start..bytes.len().min(start + (1 << 16))], false);
    detector.guess(None, false)
}

fn tidy(mut text: String) -> Result<String, ReadError> {
    if text.contains('\r') {
        // A file that was converted twice has two carriage returns to a line.
        let mut plain = String::new();
        for line in text.split_inclusive('\n') {
            let content = line.strip_suffix("\r\n").map(|it| it.strip_suffix('\r').unwrap_or(it));
            for (index, piece) in content.unwrap_or(line).split('\r').enumerate() {
                memory::push_str(&mut plain, if index > 0 { "\n" } else { "" });
                memory::push_str(&mut plain, piece);
            }
            memory::push_str(&mut plain, if content.is_some() { "\n" } else { "" });
        }
        text = plain;
    }
    text.truncate(text.trim_end_matches(['\x1a', '\0']).len());
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    match text.find('\0') {
        Some(offset) => Err(ReadError::at(
            line_at(&text, offset),
            "this is not text, or is in an encoding such as UTF-32: save it as UTF-8",
        )),
        None if text.len() > MAX_BYTES => Err(too_long()),
        None => Ok(text),
    }
}

fn line_at(text: &str, offset: usize) -> usize {
    1 + text[..offset].matches('\n').count()
}
