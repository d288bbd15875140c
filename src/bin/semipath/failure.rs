use semipath::io::ReadError;

/// Why a command printed no answer.
#[derive(Debug)]
pub enum Failure {
    /// The problem has none. The message gives the evidence.
    NoAnswer(String),
    /// Bad usage or input.
    Refused(String),
    Output(std::io::Error),
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        Self::Refused(crate::input::advised(&error.to_string(), error.settings()))
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        Self::Output(error)
    }
}
