//! The crate embeds these folders, and cargo would not notice a file being added to one.

fn main() {
    println!("cargo::rerun-if-changed=../view");
    println!("cargo::rerun-if-changed=../app-template/src");
}
