//! A catalogue of places: a list with search and favourites, a detail page and an editor.
//!
//! Run it with `devhost watch examples/catalogue`.

mod detail;
mod editor;
mod place;
mod sidebar;

use devhost_view::prelude::*;

devhost_view::app!(catalogue);

#[view]
fn catalogue() -> impl View {
    let places = state(place::samples());
    let chosen = state(None::<u32>);

    navigation_split_view(
        sidebar::sidebar(places.binding(), chosen.binding()),
        group![match chosen.get().and_then(|id| places.row(|place| place.id, id)) {
            Some(place) => detail::detail(place),
            None => content_unavailable_view("No place chosen", "map", "Choose one from the list."),
        }],
    )
}

#[cfg(test)]
mod tests {
    use devhost_view::TestApp;

    use super::*;

    #[test]
    fn an_edit_counts_only_once_it_is_saved() {
        let mut app = TestApp::mount(catalogue());
        app.select_row("Uluru");
        for (name, button) in [("Dropped", "Cancel"), ("Ayers Rock", "Save")] {
            app.click("Edit place");
            app.type_text("Name", name);
            app.reload();
            app.click(button);
        }
        assert!(app.texts().contains(&"Ayers Rock"));
        assert!(!app.texts().contains(&"Dropped"));
    }
}
