//! The other crates of the workspace that use the view library, and so may hold views.
//!
//! Cargo builds them as it does any dependency. It tells their commands only when it runs them, so
//! the wrapper leaves each beside its output.

use std::path::{Path, PathBuf};

use super::recipe::Recipe;

/// Where the recipe for one of rustc's outputs is kept.
pub fn recipe_file(folder: &Path, stem: &str) -> PathBuf {
    folder.join(format!("{stem}.devhost.json"))
}

fn recipe_file_of(library: &Path) -> Option<PathBuf> {
    Some(recipe_file(library.parent()?, library.file_stem()?.to_str()?.strip_prefix("lib")?))
}

/// Whether a crate depends on the library, or on a crate that does.
pub fn may_have_views(recipe: &Recipe) -> bool {
    let is_library = recipe.values("--crate-type").any(|kind| matches!(kind, "lib" | "rlib"));
    let leads_to_views = |(name, file): (&str, &Path)| {
        name == "devhost_view" || recipe_file_of(file).is_some_and(|recipe| recipe.exists())
    };
    is_library && recipe.externs().any(leads_to_views)
}

/// Those that the app depends on, each after its own dependencies.
pub fn of(app: &Recipe) -> Vec<Recipe> {
    fn add(recipe: &Recipe, found: &mut Vec<Recipe>) {
        for file in recipe.externs().filter_map(|(_, library)| recipe_file_of(library)) {
            let is_known = |known: &Recipe| recipe_file(known.output(), &known.stem()) == file;
            if let Some(member) = Recipe::recall(&file).filter(|_| !found.iter().any(is_known)) {
                add(&member, found);
                found.push(member);
            }
        }
    }
    let mut found = Vec::new();
    add(app, &mut found);
    found
}
