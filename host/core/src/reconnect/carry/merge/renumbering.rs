//! Says which id each seed row has after an edit dealt the ids out anew.

use std::collections::HashMap;

use devhost_protocol::Value;
use devhost_protocol::value::id_text;

use crate::edit::types::Edition;
use crate::values::id_field;

pub struct Renumbering {
    /// The list's path, such as `board.tasks`; empty for the whole value.
    pub list: String,
    /// The name of the rows' id.
    pub field: String,
    /// Each old id with the new one, as the library spells them.
    pub ids: HashMap<String, String>,
}

impl Renumbering {
    /// `in_new` has the new row for each old one. A row that is removed gives up its id, and has it
    /// again when it returns.
    pub fn of(
        today: Edition<'_>,
        list: String,
        [old, new]: [&[Value]; 2],
        in_new: &[Option<usize>],
    ) -> Option<Self> {
        let Value::Struct(owner, _) = old.first()? else { return None };
        let field = today.field_name(owner, &id_field(&old[0])?.0);
        let id = |row: &Value| {
            id_field(row).map(|(_, id)| match id {
                Value::Text(text) => text.clone(),
                other => id_text(other),
            })
        };
        let removed = |id: &String| format!("{id} (removed)");
        let mut ids: HashMap<_, _> =
            new.iter().filter_map(id).map(|id| (removed(&id), id)).collect();
        for (row, place) in old.iter().zip(in_new) {
            let was = id(row)?;
            let is = place.and_then(|place| id(&new[place]));
            is.iter().for_each(|is| drop(ids.remove(&removed(is))));
            ids.insert(was.clone(), is.unwrap_or_else(|| removed(&was)));
        }
        Some(Self { list, field, ids })
    }
}
