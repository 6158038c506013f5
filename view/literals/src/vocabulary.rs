//! The library's functions and methods, and what each argument is to them.
//!
//! An argument may be patchable only if it changes nothing but what is drawn. One that is an id, or
//! that can reach state, is `Other`. Any change here calls for a new [`RULES`](crate::RULES), and only
//! adds to what the older ones know: the `first` items are those of rules 2, and the `later` of today's.

use crate::OLDEST_RULES;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Parameter {
    Text,
    /// `impl Into<f64>` or `f64`.
    Number,
    /// `u8`.
    Byte,
    /// `u32`.
    Count,
    Flag,
    /// A colour or an animation, made by one of the [`constructor`]s.
    Style,
    /// One of the library's [`constants`](crate::constants).
    Constant,
    /// An array of pairs of a value and its label.
    Options,
    Other,
}

use Parameter::{Byte, Constant, Count, Flag, Number, Options, Other, Style, Text};

/// The leading parameters; any further ones are `Other`.
pub(crate) type Parameters = &'static [Parameter];

/// The library's types of view. All have the modifiers, and some have methods of their own.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ViewType {
    Any,
    Shape,
    NumberControl,
    Path,
    Table,
    Custom,
}

pub(crate) fn is_stack(name: &str, rules: u32) -> bool {
    matches!(name, "vstack" | "hstack" | "zstack" | "group")
        || (name == "list" && rules > OLDEST_RULES)
}

pub(crate) fn function(name: &str, rules: u32) -> Option<(Parameters, ViewType)> {
    first_function(name).or_else(|| later_function(name).filter(|_| rules > OLDEST_RULES))
}

fn later_function(name: &str) -> Option<(Parameters, ViewType)> {
    let parameters: Parameters = match name {
        "icon" | "menu" | "number_field" | "date_picker" => &[Text],
        "label" | "file_importer" => &[Text, Text],
        "content_unavailable_view" => &[Text; 3],
        "toolbar_item" | "toolbar_item_group" => &[Constant],
        "navigation_split_view"
        | "edit_button"
        | "lazy_vgrid"
        | "geometry_reader"
        | "linear_gradient"
        | "radial_gradient" => &[],
        "path" => return Some((&[], ViewType::Path)),
        "table" => return Some((&[], ViewType::Table)),
        "custom_element" => return Some((&[Text, Text], ViewType::Custom)),
        _ => return None,
    };
    Some((parameters, ViewType::Any))
}

fn first_function(name: &str) -> Option<(Parameters, ViewType)> {
    let parameters: Parameters = match name {
        "text" | "button" | "text_field" | "secure_field" | "text_editor" | "toggle"
        | "section" | "navigation_link" => &[Text],
        "link" | "image" => &[Text, Text],
        "progress" => &[Text, Number],
        "picker" => &[Text, Other, Options],
        "empty_view" | "spacer" | "divider" | "scroll_view" | "grid" | "grid_row" | "form"
        | "for_each" | "for_each_binding" | "list" | "list_binding" | "tab_view"
        | "navigation_stack" => &[],
        "slider" | "stepper" => return Some((&[Text], ViewType::NumberControl)),
        "rounded_rectangle" => return Some((&[Number], ViewType::Shape)),
        "rectangle" | "circle" | "ellipse" | "capsule" => return Some((&[], ViewType::Shape)),
        _ => return None,
    };
    Some((parameters, ViewType::Any))
}

/// A function that takes views and gives something else, so that no modifier follows it.
pub(crate) fn holds_views(name: &str) -> bool {
    name == "tab"
}

pub(crate) fn method(on: ViewType, name: &str, rules: u32) -> Option<(Parameters, ViewType)> {
    later_method(on, name).filter(|_| rules > OLDEST_RULES).or_else(|| first_method(on, name))
}

fn later_method(on: ViewType, name: &str) -> Option<(Parameters, ViewType)> {
    let parameters: Parameters = match (on, name) {
        (ViewType::Shape, "stroke_border") | (ViewType::Path, "stroke") => &[Style, Number],
        (ViewType::Shape, "fill_gradient") => return Some((&[], ViewType::Any)),
        (ViewType::Path, "move_to" | "line_to" | "quad_curve_to" | "curve_to" | "view_box") => {
            &[Number; 2]
        }
        (ViewType::Path, "arc") => &[Number; 5],
        (ViewType::Path, "fill") => &[Style],
        (ViewType::Path, "lines" | "close" | "fill_gradient") => &[],
        (ViewType::Table, "column") => &[Text],
        (ViewType::Table, "column_width") => &[Number],
        (ViewType::Table, "column_alignment") => &[Constant],
        (ViewType::Table, "sort_by_key") | (ViewType::Custom, "on_event") => &[],
        _ => return Some((later_modifier(name)?, ViewType::Any)),
    };
    Some((parameters, on))
}

/// These take `&self`, so a trait of the app's with a method of the same name wins over them.
pub(crate) fn later_modifier(name: &str) -> Option<Parameters> {
    const PLAIN: &str = "toolbar context_menu selection tag on_delete on_move swipe_actions \
        fixed_size content_shape accessibility_element";
    const STYLES: &str = "label_style image_scale symbol_variant control_size list_style \
        form_style transition content_transition keyboard_type text_content_type \
        text_input_autocapitalization";
    Some(match name {
        "blur" | "aspect_ratio" | "dynamic_type_size" => &[Number],
        "foreground_style" | "list_row_background" => &[Style],
        "allows_hit_testing" | "interactive_dismiss_disabled" | "accessibility_hidden" => &[Flag],
        "class" | "searchable" | "sheet_item" | "keyboard_shortcut" | "on_drop" => &[Text],
        _ if STYLES.split(' ').any(|known| known == name) => &[Constant],
        _ if PLAIN.split(' ').any(|known| known == name) => &[],
        _ => return None,
    })
}

fn first_method(on: ViewType, name: &str) -> Option<(Parameters, ViewType)> {
    match (on, name) {
        (ViewType::Shape, "fill") => Some((&[Style], on)),
        (ViewType::Shape, "stroke") => Some((&[Style, Number], on)),
        (ViewType::NumberControl, "step") => Some((&[Number], on)),
        _ => Some((modifier(name)?, ViewType::Any)),
    }
}

/// Whether a method of this name is surely the library's. The app may have its own of a later name.
pub fn is_modifier(name: &str) -> bool {
    [ViewType::Shape, ViewType::NumberControl]
        .into_iter()
        .any(|on| first_method(on, name).is_some())
}

fn modifier(name: &str) -> Option<Parameters> {
    Some(match name {
        "padding" | "padding_horizontal" | "padding_vertical" | "width" | "height"
        | "min_width" | "min_height" | "max_width" | "max_height" | "spacing" | "scale_effect"
        | "rotation_effect" | "corner_radius" | "shadow" | "opacity" | "font_size" => &[Number],
        "frame" | "offset" | "position" | "list_row_insets" => &[Number; 2],
        "padding_edges" => &[Number; 4],
        "line_limit" => &[Count],
        "disabled" | "strikethrough" | "underline" => &[Flag],
        "foreground" | "tint" | "background" | "overlay" | "animation" => &[Style],
        "border" => &[Style, Number],
        "shadow_with" => &[Style, Number, Number, Number],
        "prompt" | "help" | "accessibility_label" | "navigation_title" | "sheet" => &[Text],
        "alert" => &[Text, Text],
        "font"
        | "font_weight"
        | "multiline_text_alignment"
        | "alignment"
        | "frame_alignment"
        | "overlay_aligned"
        | "button_style"
        | "role"
        | "picker_style"
        | "axes" => &[Constant],
        "bold"
        | "italic"
        | "monospaced"
        | "monospaced_digit"
        | "clip_shape"
        | "scaled_to_fit"
        | "scaled_to_fill"
        | "labels_hidden"
        | "focused"
        | "focused_equals"
        | "on_submit"
        | "on_tap_gesture"
        | "on_tap_gesture_at"
        | "on_double_tap_gesture"
        | "on_hover"
        | "on_continuous_hover"
        | "on_drag_gesture"
        | "id"
        | "environment"
        | "on_appear"
        | "on_disappear"
        | "on_change"
        | "task"
        | "task_id" => &[],
        _ => return None,
    })
}

/// A function or a method of a style's type that gives that type.
pub(crate) fn constructor(owner: &str, name: &str) -> Option<Parameters> {
    Some(match (owner, name) {
        ("Color", "rgb") => &[Byte; 3],
        ("Color", "opacity") => &[Number],
        ("Animation", "linear" | "ease_in" | "ease_out" | "ease_in_out" | "spring" | "delay") => {
            &[Number]
        }
        _ => return None,
    })
}
