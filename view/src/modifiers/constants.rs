//! Finds the library's constants by name, so that an edit of one needs no compiler.

use std::any::Any;

use serde::de::DeserializeOwned;
use serde::de::value::{Error, StrDeserializer};

use crate::{
    Alignment, Autocapitalization, Axes, ButtonRole, ButtonStyle, Color, ControlSize, Font,
    FontWeight, FormStyle, ImageScale, KeyboardType, LabelStyle, ListStyle, PickerStyle,
    SymbolVariant, TextAlignment, TextContentType, ToolbarPlacement, Transition,
};

/// Gives nothing, and leaves the value alone, if its type has no constant of this name.
pub(crate) fn assign_constant(value: &mut dyn Any, name: &str) -> Option<()> {
    if let Some(color) = value.downcast_mut::<Color>() {
        return Color::named(name).map(|named| *color = named);
    }
    let enums = [
        variant::<Alignment>,
        variant::<Autocapitalization>,
        variant::<Axes>,
        variant::<ButtonRole>,
        variant::<ButtonStyle>,
        variant::<ControlSize>,
        variant::<Font>,
        variant::<FontWeight>,
        variant::<FormStyle>,
        variant::<ImageScale>,
        variant::<KeyboardType>,
        variant::<LabelStyle>,
        variant::<ListStyle>,
        variant::<PickerStyle>,
        variant::<SymbolVariant>,
        variant::<TextAlignment>,
        variant::<TextContentType>,
        variant::<ToolbarPlacement>,
        variant::<Transition>,
    ];
    enums.iter().find_map(|assign| assign(value, name))
}

fn variant<T: DeserializeOwned + 'static>(value: &mut dyn Any, name: &str) -> Option<()> {
    let value = value.downcast_mut::<T>()?;
    T::deserialize(StrDeserializer::<Error>::new(name)).ok().map(|named| *value = named)
}
