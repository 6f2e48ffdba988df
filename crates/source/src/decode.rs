//! From the bytes of a file, which may be packed, to text.

use std::borrow::Cow;
use std::io::{self, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::bufread::MultiGzDecoder;
use minora_budget::{Budget, Stop};
use minora_model::Place;

use crate::error::Failure;
use crate::text::{Source, Sources, lines};

/// The largest input in bytes, after unpacking. Places are 32-bit numbers.
pub const MAX_BYTES: usize = 1 << 31;

const GZIP_MARK: [u8; 2] = [0x1f, 0x8b];

/// Bytes that are unpacked between two looks at the limits.
const UNPACKED_AT_ONCE: usize = 1 << 20;

/// A file gets room for this many times its size, up to a bound, before its true size is known.
const USUAL_RATIO: usize = 40;
const MAX_UNMEASURED: usize = 1 << 28;

fn refusal(source: Source, at: usize, message: impl Into<String>, hint: &str) -> Failure {
    let mut sources = Sources::default();
    sources.push(source);
    Failure::Faulty(sources.diagnostic(Place::new(at..at), message, hint))
}

/// Unpacks a file, keeps its start while that fits the capacity of `kept`, and gives its size, unless that is over `limit`.
fn unpack(
    packed: &[u8],
    kept: &mut Vec<u8>,
    limit: usize,
    budget: &Budget,
) -> Result<io::Result<usize>, Stop> {
    let (mut decoder, mut piece, mut size) = (MultiGzDecoder::new(packed), vec![0; UNPACKED_AT_ONCE], 0);
    while size <= limit {
        budget.poll(if size < kept.capacity() { UNPACKED_AT_ONCE as u64 } else { 0 })?;
        let count = match decoder.read(&mut piece) {
            Ok(0) => break,
            Ok(count) => count,
            Err(error) => return Ok(Err(error)),
        };
        size += count;
        if size <= kept.capacity() {
            kept.extend_from_slice(&piece[..count]);
        }
    }
    Ok(Ok(size))
}

/// What gzip has packed, unless that is more than `limit` bytes. A file that is far larger than it looks is measured first.
fn unpacked(name: &str, packed: &[u8], limit: usize, budget: &Budget) -> Result<Vec<u8>, Failure> {
    let refuse = |message: String, hint| Err(refusal(Source::new(name, ""), 0, message, hint));
    let mut room = (USUAL_RATIO * packed.len()).min(MAX_UNMEASURED);
    loop {
        let mut bytes = Vec::new();

        bytes.try_reserve_exact(room).map_err(|_| Failure::Stopped(Stop::Memory))?;
        match unpack(packed, &mut bytes, limit, budget).map_err(Failure::Stopped)? {
            Err(error) => {
                return refuse(format!("this gzip file is damaged: {error}"), "copy or pack it again");
            }
            Ok(size) if size > limit => {
                return refuse(format!("the input unpacks to more than {limit} bytes"), "split the system");
            }
            Ok(size) if size == bytes.len() => return Ok(bytes),
            Ok(size) => room = size,
        }
    }
}

/// The encoding that a byte-order mark names or that the bytes suggest, and the length of the mark.
fn encoding_of(bytes: &[u8]) -> (&'static Encoding, usize) {
    let zeros =
        |parity: usize| bytes.iter().take(400).skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    Encoding::for_bom(bytes).unwrap_or_else(|| {
        match [zeros(0), zeros(1)].map(|count| count > bytes.len().min(400) / 5) {
            [false, true] => (UTF_16LE, 0),
            [true, false] => (UTF_16BE, 0),
            _ if std::str::from_utf8(bytes).is_ok() => (UTF_8, 0),
            _ => (WINDOWS_1252, 0),
        }
    })
}

/// The text of a file, and a note if its encoding had to be guessed.
///
/// UTF-8 and UTF-16 are recognised with or without a byte-order mark. Anything else is taken to be Windows-1252.
/// `without_comment` is given where a line starts, and the line.
pub fn decode(
    name: &str,
    bytes: &[u8],
    without_comment: fn(usize, &str) -> &str,
    budget: &Budget,
) -> Result<(Source, Option<String>), Failure> {
    let bytes = match bytes.starts_with(&GZIP_MARK) {
        true => Cow::Owned(unpacked(name, bytes, MAX_BYTES, budget)?),
        false => Cow::Borrowed(bytes),
    };
    let (encoding, mark) = encoding_of(&bytes);
    let source = Source::new(name, encoding.decode_without_bom_handling(&bytes[mark..]).0);
    if source.text.is_ascii() && !source.text.contains('\0') {
        return Ok((source, None));
    }
    // Stray bytes in a comment change nothing.
    let code = || lines(&source.text).map(|(start, line)| (start, without_comment(start, line)));
    let is_guess = encoding == WINDOWS_1252 && code().any(|(_, line)| !line.is_ascii());
    // In a guess, the two characters that UTF-8 sequences start with show a file of mixed encodings.
    let is_stray = |letter: char| {
        matches!(letter, '\0' | '\u{fffd}') || is_guess && matches!(letter, 'Â' | 'Ã' | 'Î' | 'Ï' | 'â')
    };
    if let Some(at) = code().find_map(|(start, line)| Some(start + line.find(is_stray)?)) {
        let message = format!("these bytes are not {} text, or the file mixes encodings", encoding.name());
        return Err(refusal(source.clone(), at, message, "save it as plain text or CSV, in UTF-8"));
    }
    Ok((source, is_guess.then(|| "the file is not UTF-8, so it is read as Windows-1252".into())))
}

#[cfg(test)]
mod tests {
    use flate2::Compression;
    use flate2::bufread::GzEncoder;

    use super::*;

    #[test]
    fn the_limit_is_on_the_unpacked_size() {
        let mut packed = Vec::new();
        GzEncoder::new(&[b'1'; 5000][..], Compression::best()).read_to_end(&mut packed).unwrap();
        let size = |limit| {
            minora_budget::unlimited(|budget| {
                Ok(unpacked("", &packed, limit, budget).ok().map(|text| text.len()))
            })
        };
        assert_eq!((size(5000), size(4999)), (Some(5000), None));
    }
}
