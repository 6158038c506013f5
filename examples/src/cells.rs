//! 7GUIs 7: a spreadsheet. An edit reruns only the cells whose content on screen changes.

use devhost_view::prelude::*;

use crate::formula::{Address, Sheet, Values, evaluate};

const COLUMNS: std::ops::RangeInclusive<char> = 'A'..='Z';
const ROWS: std::ops::Range<u32> = 0..100;
const CELL_WIDTH: u32 = 96;
const CELL_HEIGHT: u32 = 32;

#[view]
pub fn spreadsheet() -> impl View {
    let sheet = state(Sheet::new());
    let editing = state(None);
    let values = derived(move || sheet.with(evaluate));

    let line = move |row: Option<u32>| {
        let cells = for_each(
            COLUMNS,
            |column| *column,
            |column| match row {
                None => heading(column.into(), CELL_WIDTH),
                Some(row) => {
                    cell((column, row), sheet.binding(), values, editing.binding()).into_any()
                }
            },
        );
        let number = row.map(|row| row.to_string()).unwrap_or_default();
        hstack![heading(number, 40), cells].spacing(1).background(Color::SEPARATOR)
    };

    vstack![
        text("Double-click a cell to enter a number, words, or a formula such as =sum(A0:A3) * 2.")
            .foreground(Color::SECONDARY),
        // The line with no number holds the columns' names.
        list([None].into_iter().chain(ROWS.map(Some)), |row| *row, line)
            .list_row_insets(0, 0)
            .axes(Axes::Both)
            .font(Font::Callout)
            .border(Color::SEPARATOR, 1),
    ]
}

fn heading(name: String, width: u32) -> AnyView {
    text(name).frame(width, CELL_HEIGHT).background(Color::SURFACE)
}

#[view]
fn cell(
    address: Address,
    sheet: Binding<Sheet>,
    values: Derived<Values>,
    editing: Binding<Option<Address>>,
) -> impl View {
    let is_editing = derived(move || editing.get() == Some(address));
    let shown = derived(move || values.with(|values| values.get(&address).cloned()));

    let name = format!("{}{}", address.0, address.1);
    if is_editing.get() {
        let source = Binding::new(
            move || sheet.with(|sheet| sheet.get(&address).cloned().unwrap_or_default()),
            move |typed| sheet.update(|sheet| sheet.insert(address, typed)),
        );
        text_field(name, source)
            .labels_hidden()
            .focused_equals(editing, address)
            .on_submit(move || editing.set(None))
            .frame(CELL_WIDTH, CELL_HEIGHT)
            .background(Color::BACKGROUND)
    } else {
        text(shown.get().unwrap_or_default())
            .line_limit(1)
            .frame(CELL_WIDTH, CELL_HEIGHT)
            .background(Color::BACKGROUND)
            .on_double_tap_gesture(move || editing.set(Some(address)))
            .accessibility_label(name)
    }
}
