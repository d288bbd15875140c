use clap::Args;

use crate::failure::Failure;
use crate::options::{Common, Search};

/// Not built yet
#[derive(Args)]
pub struct Mark {
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    search: Search,
}

impl Mark {
    pub fn run(self) -> Result<(), Failure> {
        Err(Failure::Refused("this command is not built yet".into()))
    }
}
