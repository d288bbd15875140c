//! The built binary, end to end.

mod commands;
mod conduct;
mod deletion;
mod feedback;
mod flow;
mod marking;
mod run;
