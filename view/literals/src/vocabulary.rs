//! The library's functions and methods, and what each argument is to them.
//!
//! An argument may be patchable only if it changes nothing but what is drawn. One that is an id, or
//! that can reach state, is `Other`. Any change here calls for a new [`RULES`](crate::RULES).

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
}

pub(crate) fn is_stack(name: &str) -> bool {
    matches!(name, "vstack" | "hstack" | "zstack" | "group")
}

pub(crate) fn function(name: &str) -> Option<(Parameters, ViewType)> {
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

pub(crate) fn method(on: ViewType, name: &str) -> Option<(Parameters, ViewType)> {
    match (on, name) {
        (ViewType::Shape, "fill") => Some((&[Style], on)),
        (ViewType::Shape, "stroke") => Some((&[Style, Number], on)),
        (ViewType::NumberControl, "step") => Some((&[Number], on)),
        _ => Some((modifier(name)?, ViewType::Any)),
    }
}

/// Whether a view of the library's has a method of this name.
pub fn is_modifier(name: &str) -> bool {
    [ViewType::Shape, ViewType::NumberControl].into_iter().any(|on| method(on, name).is_some())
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
