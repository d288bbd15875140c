//! The built binary, end to end.

mod commands;
mod conduct;
// The rest of the testkit would be built for every example, as a dependency of this package.
#[path = "../../testkit/src/data.rs"]
#[expect(dead_code)]
mod data;
mod deletion;
mod feedback;
mod flow;
mod limits;
mod marking;
mod reading;
mod run;
