//! A release embeds the page, and cargo would not notice a file being added to it.

fn main() {
    if std::env::var("PROFILE").is_ok_and(|profile| profile == "release") {
        println!("cargo::rerun-if-changed=../../preview-ui");
    }
    println!("cargo::rerun-if-changed=build.rs");
}
