//! Measures the comments that span lines. All of them nest.

/// The length of the comment at the start of a text, unless it is never closed.
pub fn bracketed(text: &str, [open, close]: [&str; 2]) -> Option<usize> {
    let (mut depth, mut at) = (1, open.len());
    while depth > 0 {
        let rest = text.as_bytes().get(at..)?;
        (depth, at) = match () {
            () if rest.starts_with(close.as_bytes()) => (depth - 1, at + close.len()),
            () if rest.starts_with(open.as_bytes()) => (depth + 1, at + open.len()),
            () => (depth, at + 1),
        };
    }
    Some(at)
}

/// The same for MATLAB's comment: a line, or all lines from a lone `%{` to a lone `%}`. The last line end is not counted.
pub fn percent(text: &str) -> Option<usize> {
    let (mut depth, mut length) = (0, 0);
    text.split('\n').find_map(|line| {
        depth += i32::from(line.trim() == "%{") - i32::from(line.trim() == "%}");
        length += line.len() + 1;
        (depth <= 0).then_some(length - 1)
    })
}
