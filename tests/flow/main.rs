//! Flows, covering paths and postman tours.
mod cases;
mod checkers;
mod flows;
mod models;
mod oracle;
mod programs;
mod walks;
