//! What other parts ask of the types, with no concern for lifted values.

use devhost_protocol::Value;

use super::edition::Shape;
use super::fit::Fitting;
use super::history::{Stamp, Types};
use super::lift::Lifting;
use super::lower::Lowering;
use super::ty::Ty;

impl Types {
    /// A value that was written under a stamp, in the form that today's `new_type` reads.
    /// None if that type cannot hold it.
    pub fn rewrite(
        &self,
        value: &Value,
        old_type: &str,
        stamp: Option<Stamp>,
        new_type: &str,
    ) -> Option<Value> {
        let lifted = Lifting::new(self.edition(stamp), false).lift(value, &Ty::parse(old_type));
        let ty = Ty::parse(new_type);
        let fitted = Fitting::new(self.today(), false).fit(&lifted, &ty);
        Lowering::new(self.today()).lower(&fitted, &ty, None)
    }

    /// Whether today's struct of this name stores a field of that one.
    pub fn has_field(&self, type_name: &str, field: &str) -> bool {
        match self.today().shape(&Ty::parse(type_name)) {
            Shape::Struct(record) => record.stored().any(|member| member.name == field),
            _ => false,
        }
    }
}
