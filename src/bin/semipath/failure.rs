use std::io::ErrorKind;
use std::process::ExitCode;

use semipath::io::ReadError;

use crate::output;

/// Why a command printed no answer.
#[derive(Debug)]
pub enum Failure {
    /// The problem has none. The message gives the evidence.
    NoAnswer(String),
    /// Bad usage or input.
    Refused(String),
    Output(std::io::Error),
}

impl Failure {
    pub fn report(self) -> ExitCode {
        let (status, message) = match self {
            Self::Output(error) if error.kind() == ErrorKind::BrokenPipe => {
                return ExitCode::SUCCESS;
            }
            Self::Output(error) => (2, format!("error: cannot write the answer: {error}")),
            Self::Refused(message) => (2, format!("error: {message}")),
            Self::NoAnswer(message) => (1, format!("no answer: {message}")),
        };
        output::message(&message);
        ExitCode::from(status)
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        Self::Refused(error.to_string())
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        Self::Output(error)
    }
}
