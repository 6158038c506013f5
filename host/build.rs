//! The binary embeds these folders, and cargo would not notice a file being added to one.

fn main() {
    if std::env::var("PROFILE").is_ok_and(|profile| profile == "release") {
        for folder in ["../preview-ui", "../view", "../app-template/src"] {
            println!("cargo::rerun-if-changed={folder}");
        }
    }
    println!("cargo::rerun-if-changed=build.rs");
}
