//! Text in the encodings that editors and spreadsheets save.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub struct Decoded<'a> {
    pub text: Cow<'a, str>,
    /// Nothing marked the encoding, and it is not Unicode. Digits and keywords are right all the same.
    pub guessed: bool,
}

/// The text in `bytes`, or `None` if they are not text.
pub fn decode(bytes: &[u8]) -> Option<Decoded<'_>> {
    let encoding = match (Encoding::for_bom(bytes), bytes) {
        (Some((marked, _)), _) => marked,
        (None, [1..=255, 0, 1..=255, 0, ..]) => UTF_16LE,
        (None, [0, 1..=255, 0, 1..=255, ..]) => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    let text = encoding.decode_with_bom_removal(bytes).0;
    let is_binary = |character: char| character.is_ascii_control() && !character.is_whitespace();
    let trimmed = text.trim_end_matches(DOS_END_OF_FILE).len();
    if text[..trimmed].contains(is_binary) {
        return None;
    }
    let text = if trimmed < text.len() { Cow::Owned(text[..trimmed].to_owned()) } else { text };
    Some(Decoded { text, guessed: encoding == WINDOWS_1252 })
}

const DOS_END_OF_FILE: char = '\u{1a}';
