//! 7GUIs 5: create, read, update and delete in a filtered list.

use std::collections::BTreeMap;

use devhost_view::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
struct Person {
    name: String,
    surname: String,
}

fn first_people() -> BTreeMap<u32, Person> {
    let names = [("Hans", "Emil"), ("Max", "Mustermann"), ("Roman", "Tisch")];
    (0..)
        .zip(names.map(|(name, surname)| Person { name: name.into(), surname: surname.into() }))
        .collect()
}

#[view]
pub fn directory() -> impl View {
    let people = state(first_people());
    let prefix = state(String::new());
    let selected = state(None::<u32>);
    let draft = state(Person::default());

    let wanted = prefix.get().to_lowercase();
    let options: Vec<_> = (people.get().into_iter())
        .filter(|(_, person)| person.surname.to_lowercase().starts_with(&wanted))
        .map(|(id, person)| (Some(id), format!("{}, {}", person.surname, person.name)))
        .collect();
    // A person whom the filter hides is not to be changed unseen.
    let target = selected.get().filter(|id| options.iter().any(|(shown, _)| *shown == Some(*id)));

    let select = move |id: Option<u32>| {
        selected.set(id);
        draft.set(id.and_then(|id| people.get().remove(&id)).unwrap_or_default());
    };
    let store = move |id| {
        people.update(|people| people.insert(id, draft.get()));
        selected.set(Some(id));
    };
    let create = move || store(people.get().keys().last().map_or(0, |last| last + 1));
    let update = move || target.into_iter().for_each(store);
    let delete = move || {
        people.update(|people| people.retain(|id, _| Some(*id) != target));
        select(None);
    };

    vstack![
        hstack![
            vstack![
                text_field("Filter", prefix).prompt("Start of a surname"),
                picker("People", Binding::new(move || selected.get(), select), options)
                    .picker_style(PickerStyle::Inline)
                    .labels_hidden(),
            ],
            form((
                text_field("Name", field!(draft.name)),
                text_field("Surname", field!(draft.surname))
            )),
        ]
        .alignment(Alignment::Top)
        .spacing(16),
        hstack![
            button("Create", create),
            group![
                button("Update", update),
                button("Delete", delete).role(ButtonRole::Destructive)
            ]
            .disabled(target.is_none()),
            spacer(),
        ],
    ]
    .spacing(16)
}
