//! What a test does to lists and tables. A row is found by the label or text of anything in it.

use devhost_protocol::Element;
use serde_json::Value as Json;

use super::TestApp;

impl TestApp {
    #[track_caller]
    fn row_with(&self, label: &str, prop: &str, modifier: &str) -> &Element {
        let inner = self.element(label);
        let row = self.tree.outwards(inner).find(|row| row.props.contains_key(prop));
        row.unwrap_or_else(|| panic!("{inner} is in no row with `{modifier}` in:\n{}", self.tree))
    }

    /// Clicks a row of a list with a [`selection`](crate::RowModifiers::selection). Where several can
    /// be selected, a second click deselects it.
    #[track_caller]
    pub fn select_row(&mut self, label: &str) {
        let Element { id, props, .. } = self.row_with(label, "selected", "selection");
        let wanted = !(props.contains_key("several") && props["selected"] == true);
        self.send_to(*id, "select", wanted.into());
    }

    /// Deletes a row of a list with [`on_delete`](crate::RowModifiers::on_delete).
    #[track_caller]
    pub fn delete_row(&mut self, label: &str) {
        self.send_to(self.row_with(label, "deletable", "on_delete").id, "delete", Json::Null);
    }

    /// Moves a row of a list with [`on_move`](crate::RowModifiers::on_move) down by so many places,
    /// or up for a negative number.
    #[track_caller]
    pub fn move_row(&mut self, label: &str, by: isize) {
        self.send_to(self.row_with(label, "movable", "on_move").id, "move", by.into());
    }

    /// Clicks the heading of a column of a [`table`](crate::table).
    #[track_caller]
    pub fn sort_by(&mut self, title: &str) {
        let has_it = |table: &&Element| {
            let mut columns =
                table.props.get("columns").and_then(Json::as_array).into_iter().flatten();
            columns.any(|column| column["title"] == title && column["sortable"] == true)
        };
        let Some(table) = self.elements().find(has_it) else {
            panic!("no table can be sorted by {title:?} in:\n{}", self.tree);
        };
        self.send_to(table.id, "sort", title.into());
    }
}
