//! Why the command ends without an answer.

use minora::ErrorKind;

pub struct Failure {
    /// The exit status.
    pub status: u8,
    pub message: String,
}

impl Failure {
    pub const WRONG: u8 = 1;
    pub const BAD_INPUT: u8 = 2;
    const LIMIT: u8 = 3;
    pub const INTERNAL: u8 = 70;
    const INTERRUPTED: u8 = 130;

    pub fn bad_input(message: impl Into<String>) -> Self {
        Self { status: Self::BAD_INPUT, message: message.into() }
    }

    /// `action` is what could not be done to it.
    pub fn of_file(action: &str, name: impl std::fmt::Display, error: &std::io::Error) -> Self {
        Self::bad_input(format!("cannot {action} {name}: {error}"))
    }
}

impl From<minora::Error> for Failure {
    fn from(error: minora::Error) -> Self {
        let status = match error.kind() {
            ErrorKind::Limit => Self::LIMIT,
            ErrorKind::Cancelled => Self::INTERRUPTED,
            ErrorKind::Internal => Self::INTERNAL,
            _ => Self::BAD_INPUT,
        };
        Self { status, message: error.to_string() }
    }
}
