//! Keeps the page's message types equal to the Rust ones.

use std::collections::BTreeMap;

use ts_rs::{TS, TypeVisitor};

use super::{ClientMessage, HostMessage};

#[derive(Default)]
struct Declarations(BTreeMap<String, String>);

impl TypeVisitor for Declarations {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        if T::output_path().is_some() && !self.0.contains_key(&T::ident()) {
            let docs = T::docs().unwrap_or_default();
            self.0.insert(T::ident(), format!("\n{docs}export {}\n", T::decl()));
            T::visit_dependencies(self);
        }
    }
}

#[test]
fn the_pages_message_types_are_current() {
    let mut declarations = Declarations::default();
    declarations.visit::<HostMessage>();
    declarations.visit::<ClientMessage>();
    let header = "// Generated from host/core/src/api by `UPDATE=1 cargo test message_types`.\n";
    let expected = declarations.0.into_values().fold(header.to_string(), |all, one| all + &one);

    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../preview-ui/messages.d.ts");
    if std::env::var_os("UPDATE").is_some() {
        std::fs::write(path, &expected).unwrap();
    }
    let actual = std::fs::read_to_string(path).unwrap();
    assert!(actual == expected, "run `UPDATE=1 cargo test message_types`");
}
