//! From the bytes of a file to text with plain line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

use crate::{Diagnostic, Place, Source};

/// The text of a file, and a note if its encoding had to be guessed.
///
/// UTF-8 and UTF-16 are recognised with or without a byte-order mark. Anything else is taken to be Windows-1252.
pub fn decode(name: &str, bytes: &[u8]) -> Result<(Source, Option<String>), Diagnostic> {
    let zeros =
        |parity: usize| bytes.iter().take(400).skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let unmarked = match [zeros(0), zeros(1)].map(|count| count > bytes.len().min(400) / 5) {
        [false, true] => UTF_16LE,
        [true, false] => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((unmarked, 0));
    let source = Source::new(name, &encoding.decode_without_bom_handling(&bytes[mark..]).0);
    if source.text.is_ascii() && !source.text.contains('\0') {
        return Ok((source, None));
    }
    // Stray bytes in a comment change nothing.
    let mut lines = source.text.split_inclusive('\n').scan(0, |at, line| {
        Some((std::mem::replace(at, *at + line.len()), line.split('#').next().unwrap_or(line)))
    });
    let is_guess = encoding == WINDOWS_1252 && lines.clone().any(|(_, line)| !line.is_ascii());
    // In a guess, the two characters that UTF-8 sequences start with show a file of mixed encodings.
    let is_stray = |letter: char| {
        matches!(letter, '\0' | '\u{fffd}') || is_guess && matches!(letter, 'Â' | 'Ã' | 'Î' | 'Ï' | 'â')
    };
    if let Some(at) = lines.find_map(|(start, line)| Some(start + line.find(is_stray)?)) {
        let message = format!("these bytes are not {} text, or the file mixes encodings", encoding.name());
        return Err(Place::new(at..at).diagnostic(
            &[source],
            message,
            "save it as plain text or CSV, in UTF-8",
        ));
    }
    Ok((source, is_guess.then(|| "the file is not UTF-8, so it is read as Windows-1252".into())))
}

impl Source {
    /// A text with any kind of line ends, and accents in either Unicode form.
    pub fn new(name: &str, text: &str) -> Self {
        let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
        let mut text =
            if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into() };
        if !text.is_ascii() {
            text = text.replace(['\u{85}', '\u{2028}', '\u{2029}'], "\n").replace('µ', "μ").nfc().collect();
        }
        Self { name: name.into(), text, pieces: None }
    }
}
