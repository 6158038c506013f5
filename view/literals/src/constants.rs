//! The library's constants, of which one may stand for another of its type with no compiler.
//!
//! Any change here calls for a new [`RULES`](crate::RULES).

/// Each type, and then its constants.
const TYPES: [&str; 20] = [
    "Alignment TopLeading Top TopTrailing Leading Center Trailing BottomLeading Bottom \
     BottomTrailing FirstTextBaseline",
    "Autocapitalization Never Words Sentences Characters",
    "Axes Vertical Horizontal Both",
    "ButtonRole Destructive Cancel",
    "ButtonStyle Bordered BorderedProminent Borderless Plain",
    "Color PRIMARY SECONDARY ACCENT BACKGROUND SURFACE SEPARATOR RED ORANGE YELLOW GREEN TEAL \
     BLUE PURPLE PINK BROWN GRAY WHITE BLACK CLEAR",
    "ControlSize Mini Small Regular Large",
    "Font LargeTitle Title Title2 Title3 Headline Body Callout Subheadline Footnote Caption",
    "FontWeight Light Regular Medium Semibold Bold Heavy",
    "FormStyle Grouped Columns",
    "ImageScale Small Medium Large",
    "KeyboardType Default NumberPad DecimalPad PhonePad EmailAddress Url WebSearch",
    "LabelStyle TitleAndIcon TitleOnly IconOnly",
    "ListStyle Plain InsetGrouped Sidebar",
    "PickerStyle Menu Segmented Inline",
    "SymbolVariant None Fill",
    "TextAlignment Leading Center Trailing",
    "TextContentType Name GivenName FamilyName EmailAddress TelephoneNumber FullStreetAddress \
     PostalCode Url Username Password NewPassword OneTimeCode",
    "ToolbarPlacement Leading Principal Trailing CancellationAction ConfirmationAction \
     PrimaryAction BottomBar",
    "Transition Opacity Scale Slide MoveTop MoveBottom MoveLeading MoveTrailing Identity",
];

/// Every constant, after its type.
pub fn constants() -> impl Iterator<Item = (&'static str, &'static str)> {
    TYPES.into_iter().flat_map(|line| {
        let (owner, names) = line.split_once(' ').unwrap_or_default();
        names.split(' ').map(move |name| (owner, name))
    })
}

/// The type, if it has a constant of this name.
pub(crate) fn type_of(owner: &str, name: &str) -> Option<&'static str> {
    constants().find(|constant| *constant == (owner, name)).map(|(owner, _)| owner)
}
