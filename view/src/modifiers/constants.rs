//! Finds the library's constants by name, so that an edit of one needs no compiler.

use std::any::Any;

use serde::de::DeserializeOwned;

use super::{
    Alignment, Axes, ButtonRole, ButtonStyle, Color, Font, FontWeight, PickerStyle, TextAlignment,
};

/// Gives nothing, and leaves the value alone, if its type has no constant of this name.
pub(crate) fn assign_constant(value: &mut dyn Any, name: &str) -> Option<()> {
    if let Some(color) = value.downcast_mut::<Color>() {
        return Color::named(name).map(|named| *color = named);
    }
    let enums = [
        variant::<Alignment>,
        variant::<Axes>,
        variant::<ButtonRole>,
        variant::<ButtonStyle>,
        variant::<Font>,
        variant::<FontWeight>,
        variant::<PickerStyle>,
        variant::<TextAlignment>,
    ];
    enums.iter().find_map(|assign| assign(value, name))
}

fn variant<T: DeserializeOwned + 'static>(value: &mut dyn Any, name: &str) -> Option<()> {
    let value = value.downcast_mut::<T>()?;
    serde_json::from_value(name.into()).ok().map(|named| *value = named)
}
