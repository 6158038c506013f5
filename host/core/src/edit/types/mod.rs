//! What became of each type, field and variant, and what that makes of a stored value.
//!
//! Pure. Each type and member has an id that outlasts its names. A value is *lifted* out of the form
//! in which one [`Edition`] of the types wrote it, into one that has only ids and no trace of a serde
//! attribute. It is *fitted* to today's types, and *lowered* into the form that they read. So any
//! number of edits cost one step, and end as they would in one save.

mod attributes;
mod edition;
mod evidence;
mod file;
mod fit;
mod handed;
mod heirs;
mod history;
mod ids;
mod items;
mod lift;
mod lifted;
mod lower;
mod moves;
mod outline;
mod pairing;
mod recipes;
mod rewrite;
mod surroundings;
mod ty;
mod unstorable;
mod uses;

pub use edition::Edition;
pub use file::FileTypes;
pub use fit::Fitting;
pub use handed::Handed;
pub use history::{Stamp, Types, TypesChange};
pub use lift::Lifting;
pub use lower::Lowering;
pub use ty::Ty;
