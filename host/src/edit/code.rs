//! What a runner knows of the source that it runs.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Lineage, Types};

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Code {
    pub types: Arc<Types>,
}

impl Code {
    pub fn of(lineage: &Lineage, _: &super::Sources) -> Self {
        Self { types: lineage.types.clone() }
    }
}
