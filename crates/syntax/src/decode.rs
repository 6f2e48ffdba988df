//! From the bytes of a file to text with plain line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::{Diagnostic, Place, Source};

/// The text of a file: UTF-8, or UTF-16 with or without a byte-order mark.
pub fn decode(name: &str, bytes: &[u8]) -> Result<Source, Diagnostic> {
    let zeros =
        |parity: usize| bytes.iter().take(400).skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let unmarked = match [zeros(0), zeros(1)].map(|count| count > bytes.len().min(400) / 5) {
        [false, true] => UTF_16LE,
        [true, false] => UTF_16BE,
        _ => UTF_8,
    };
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((unmarked, 0));
    let (text, is_broken) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let source = Source::new(name, &text);
    // Stray bytes in a comment change nothing, so only those outside one are refused.
    let mut starts = source
        .text
        .split_inclusive('\n')
        .scan(0, |at, line| Some((std::mem::replace(at, *at + line.len()), line)));
    match starts.find_map(|(start, line)| {
        Some(start + line.split('#').next().filter(|_| is_broken)?.find('\u{fffd}')?)
    }) {
        None => Ok(source),
        Some(at) => {
            let message = format!("these bytes are not {} text", encoding.name());
            Err(Place::new(at..at + '\u{fffd}'.len_utf8()).diagnostic(
                &[source],
                message,
                "save the file as UTF-8",
            ))
        }
    }
}

impl Source {
    /// A text with any kind of line ends.
    pub fn new(name: &str, text: &str) -> Self {
        let text = text.trim_start_matches('\u{feff}');
        Self {
            name: name.into(),
            text: if text.contains('\r') {
                text.replace("\r\n", "\n").replace('\r', "\n")
            } else {
                text.into()
            },
        }
    }
}
