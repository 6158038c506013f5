//! The list of places, by kind.

use devhost_view::prelude::*;

use crate::editor::editor;
use crate::place::{Kind, Place};

#[view]
pub fn sidebar(places: Binding<Vec<Place>>, chosen: Binding<Option<u32>>) -> impl View {
    let query = state(String::new());
    let adding = state(false);
    let only_favourites = app_storage("only favourites", false);

    let mut found = places.get();
    found
        .retain(|place| place.matches(&query.get()) && (place.favourite || !only_favourites.get()));
    let kinds = Kind::ALL.into_iter().filter(|kind| found.iter().any(|place| place.kind == *kind));
    let add = move |place: Place| {
        let id = places.with(|all| all.iter().map(|place| place.id + 1).max().unwrap_or(1));
        places.update(|all| all.push(Place { id, ..place }));
        chosen.set(Some(id));
    };

    list![
        for_each(
            kinds,
            |kind| *kind,
            |kind| {
                let ids = found.iter().filter(|place| place.kind == kind).map(|place| place.id);
                section(kind.title(), rows(places, ids.collect()))
            }
        ),
        if found.is_empty() {
            content_unavailable_view("Nothing found", "search", "Try another word, or add a place.")
        },
    ]
    .selection(chosen)
    .list_style(ListStyle::Sidebar)
    .navigation_title("Places")
    .searchable("Search places", query)
    .toolbar((
        toolbar_item(ToolbarPlacement::Leading, edit_button()),
        menu(label("Filter", "list-filter"), toggle("Only favourites", only_favourites))
            .label_style(LabelStyle::IconOnly),
        button(label("Add place", "plus"), move || adding.set(true))
            .label_style(LabelStyle::IconOnly)
            .keyboard_shortcut("alt+n"),
    ))
    .sheet("New place", adding, move || editor(Place::default(), add))
}

/// The indexes that the list gives are among `ids`, and not among all the places.
fn rows(places: Binding<Vec<Place>>, ids: Vec<u32>) -> impl View {
    let shown = ids.clone();
    let index_of = move |row: usize| {
        places.with(|all| all.iter().position(|place| place.id == shown[row])).expect("it is shown")
    };
    let index_to_delete = index_of.clone();

    for_each(ids, |id| *id, |id| places.row(|place| place.id, id).map(place_row))
        .on_delete(move |row| {
            let index = index_to_delete(row);
            with_animation(Animation::default(), || places.update(|all| all.remove(index)));
        })
        .on_move(move |from, to| {
            let (from, to) = (index_of(from), index_of(to));
            with_animation(Animation::default(), || {
                places.update(|all| {
                    let place = all.remove(from);
                    all.insert(to, place);
                })
            });
        })
}

#[view]
fn place_row(place: Binding<Place>) -> impl View {
    let Place { name, country, kind, favourite, .. } = place.get();

    hstack![
        icon(kind.icon()).foreground(kind.color()).image_scale(ImageScale::Large),
        vstack![text(name.clone()), text(country).font(Font::Caption).foreground(Color::SECONDARY)]
            .alignment(Alignment::Leading)
            .spacing(0),
        spacer(),
        if favourite {
            icon("star.fill").foreground(Color::YELLOW).accessibility_label("Favourite")
        },
    ]
    .spacing(12)
    .context_menu((
        toggle("Favourite", field!(place.favourite)),
        button(label("Copy name", "copy"), move || copy_to_clipboard(&name)),
    ))
}
