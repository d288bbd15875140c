//! Flows, covering paths and postman tours.

mod cases;
mod checkers;
mod flows;
mod oracle;
mod programs;
mod walks;
