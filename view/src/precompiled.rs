//! Uses the library's generic functions with the types that nearly every app gives them.
//!
//! Below optimisation level 2, a crate links to a dependency's copy of a generic function instead of
//! making its own. So rustc need not check these again on each save. Nothing here is ever run.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::key::Key;
use crate::prelude::*;
use crate::{__held, __literal};

/// Stands for an app's own struct, whose derived code calls one function for each type of field.
#[derive(Serialize, Deserialize)]
struct Fields {
    flag: bool,
    signed: i32,
    unsigned: u32,
    wide: u64,
    index: usize,
    decimal: f64,
    text: String,
}

fn stored<T: Clone + Serialize + DeserializeOwned + 'static>(value: T) -> State<T> {
    Key::of(&value);
    let declared = state(value);
    declared.set(declared.get());
    declared.update(|_| ());
    __held(0)
}

#[doc(hidden)]
#[inline(never)]
pub fn __precompile() -> AnyView {
    state(None::<Fields>);
    stored(__literal(0, 0_i32));
    stored(0_u32);
    stored(0_u64);
    stored(0_usize);
    stored(__literal(0, 0.0_f64));
    let flag = stored(__literal(0, false));
    let name = stored(__literal(0, String::new()));
    vstack![
        text(""),
        text(name.get()),
        text_field("", name),
        toggle("", flag),
        button("", || ()),
        button(name.get(), || ())
    ]
    .padding(0)
    .spacing(0)
    .font(__literal(0, Font::Body))
    .font_weight(__literal(0, FontWeight::Bold))
    .alignment(__literal(0, Alignment::Center))
    .button_style(__literal(0, ButtonStyle::Plain))
    .foreground(__literal(0, Color::RED))
}
