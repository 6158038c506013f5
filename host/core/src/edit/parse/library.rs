//! What the outline needs to know of the view library's functions, and of std's.

/// What a call of the library is to the views in its arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// No argument is a view.
    Leaf,
    Container,
    /// A text or a view, and then arguments that are no views.
    Labelled,
    /// `for_each` and its like: the items, their id, and a row.
    Rows,
    Tab,
    /// The path, the root, and a page.
    Navigation,
    /// The items, their id, and the order. Its `.column`s make the rows' views.
    Table,
    /// `state` and its like.
    Declarer,
}

pub fn is_path(path: &[String]) -> bool {
    path.first().is_some_and(|first| first == "devhost_view")
}

pub fn function(name: &str) -> Option<Role> {
    Some(match name {
        "state" | "transient" | "model" => Role::Declarer,
        "for_each" | "for_each_binding" | "list" | "list_binding" => Role::Rows,
        "tab" => Role::Tab,
        "navigation_stack" => Role::Navigation,
        "section" | "form" | "scroll_view" | "grid" | "grid_row" | "tab_view" => Role::Container,
        "button" | "toggle" | "navigation_link" => Role::Labelled,
        "text" | "text_field" | "secure_field" | "text_editor" | "picker" | "slider"
        | "stepper" | "progress" | "link" | "image" | "spacer" | "divider" | "empty_view"
        | "rectangle" | "rounded_rectangle" | "circle" | "ellipse" | "capsule" | "derived"
        | "environment" | "spawn" | "spawn_detached" => Role::Leaf,
        _ => return later_function(name),
    })
}

/// A function that the first release lacked. An app with that release's library may have its own,
/// from a glob import.
pub fn later_function(name: &str) -> Option<Role> {
    const CONTAINERS: &str = "menu toolbar_item toolbar_item_group navigation_split_view \
                              lazy_vgrid geometry_reader";
    const LEAVES: &str = "icon label number_field date_picker file_importer edit_button path \
                          linear_gradient radial_gradient content_unavailable_view custom_element \
                          app_storage dismiss with_animation copy_to_clipboard download open_url";
    let is_among = |names: &str| names.split(' ').any(|known| known == name);
    let roles = [(CONTAINERS, Role::Container), (LEAVES, Role::Leaf), ("table", Role::Table)];
    roles.into_iter().find(|(names, _)| is_among(names)).map(|(_, role)| role)
}

/// A view that says nothing of those beside it.
pub fn is_filler(name: &str) -> bool {
    matches!(name, "spacer" | "divider" | "empty_view")
}

pub fn is_stack(name: &str) -> bool {
    matches!(name, "vstack" | "hstack" | "zstack" | "group" | "list")
}

/// A macro whose arguments are no views.
pub fn is_leaf_macro(name: &str) -> bool {
    const NAMES: &str = "format print println eprint eprintln write writeln panic todo dbg field \
                         unreachable unimplemented assert assert_eq assert_ne matches concat";
    NAMES.split(' ').any(|known| known == name)
}

/// A method whose arguments are no views.
pub fn is_leaf_method(name: &str) -> bool {
    name.starts_with("on_")
        || matches!(name, "set" | "update" | "task" | "task_id" | "load" | "load_id" | "id")
}

/// A method that gives the same value in another form.
pub fn is_conversion(name: &str) -> bool {
    const NAMES: &str = "clone cloned copied into to_string to_owned to_vec as_str as_ref iter \
                         into_iter get binding into_any";
    NAMES.split(' ').any(|known| known == name)
}

/// A method that is too common to be one of the app's own that makes a view.
pub fn is_common_method(name: &str) -> bool {
    const NAMES: &str =
        "with map filter collect len is_empty unwrap push enumerate then keep_state";
    devhost_literals::is_modifier(name)
        || is_leaf_method(name)
        || is_conversion(name)
        || NAMES.split(' ').any(|known| known == name)
}
