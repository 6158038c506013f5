//! `--against`: finds the states in a store or an export, and sums up what a release would do to them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use devhost_core::advice::Advice;
use devhost_core::edit::{Code, Lineage};
use devhost_core::ledger::Ledger;
use devhost_core::store::{StoreCopy, visitor_id};
use devhost_core::tabs::Scope;
use devhost_core::{inspect, server, text_file};
use devhost_protocol::Previews;

use super::mounted::Built;
use super::results::{Against, Failure};
use super::visit::{self, Declarations};

const STORES: [&str; 2] = ["run.db", "state.db"];

pub struct Source {
    path: PathBuf,
    states: States,
}

enum States {
    Store(StoreCopy),
    Export(Ledger),
}

impl Source {
    /// A folder may hold a shipped store and one for development.
    pub fn open(path: &Path) -> Result<Vec<Self>> {
        let files: Vec<PathBuf> = match path.is_dir() {
            true => [path.into(), path.join(".devhost")]
                .iter()
                .flat_map(|it| STORES.map(|name| it.join(name)))
                .collect(),
            false => vec![path.into()],
        };
        let files: Vec<_> = files.into_iter().filter(|file| file.exists()).collect();
        ensure!(
            !files.is_empty(),
            Advice::new(
                format!("there is no store or export at {}", path.display()),
                "give --against a .db file, the folder that holds run.db or state.db, or a file that `devhost state export` wrote"
            )
        );
        let open = |path: PathBuf| {
            let states = States::read(&path).with_context(|| cannot_use(&path))?;
            Ok(Self { path, states })
        };
        files.into_iter().map(open).collect()
    }

    /// `only` limits it to one preview, or with an inner none, to the app.
    pub fn try_on(
        self,
        built: &Built,
        previews: &Previews,
        only: Option<Option<&str>>,
        declarations: &mut Declarations,
    ) -> Result<Against> {
        let (mut lineage, scopes) = match &self.states {
            States::Store(copy) => {
                (copy.store.lineage(), copy.scopes().with_context(|| cannot_use(&self.path))?)
            }
            States::Export(_) => {
                let scope = Scope { preview: only.flatten().map(Into::into), instance: None };
                (Built::no_lineage(), vec![scope])
            }
        };
        let code = built.code_after(&mut lineage);
        let present = present_ids(previews, &code, &mut lineage);

        let mut against =
            Against { path: self.path.to_string_lossy().into(), ..Against::default() };
        let mut visits = Vec::new();
        for scope in scopes {
            let preview = match &scope.preview {
                Some(stored) => present.get(stored).map(|id| Some(*id)),
                None => previews.has_root.then_some(None),
            };
            let Some(preview) = preview.filter(|preview| only.is_none_or(|only| only == *preview))
            else {
                against.gone.extend(only.is_none().then(|| owner(&scope)));
                continue;
            };
            let ledger = match &self.states {
                States::Store(copy) => {
                    copy.ledger(&scope).with_context(|| cannot_use(&self.path))?
                }
                States::Export(ledger) => {
                    against.add(&owner(&scope), visit::secrets_of(ledger));
                    ledger.clone()
                }
            };
            against.states += 1;
            against.visitors += usize::from(cookie(&scope).is_some());
            match visit::reconnect(built, preview, &code, &ledger, declarations) {
                Ok(visit) => visits.push((owner(&scope), visit)),
                Err(problem) => Failure::add(&mut against.failures, owner(&scope), *problem),
            }
        }
        ensure!(
            only.is_none() || against.states > 0,
            Advice::new(
                format!("{} has no state of that view, so nothing was tried", self.path.display()),
                "leave out --preview"
            )
        );
        // One visitor's screen may show what has become of a declaration that another's does not.
        for (owner, visit) in visits {
            against.add(&owner, visit.verdicts(&code, declarations));
        }
        against.sort();
        Ok(against)
    }
}

impl States {
    fn read(file: &Path) -> Result<Self> {
        std::fs::File::open(file)?;
        if StoreCopy::is_store(file) {
            return StoreCopy::of(file).map(Self::Store);
        }
        ensure!(file.extension().is_none_or(|ending| ending != "db"), "it is no SQLite database");
        inspect::import(&text_file::read(file)?).map(Self::Export)
    }
}

fn cannot_use(path: &Path) -> String {
    format!("cannot check against {}", path.display())
}

/// Each of today's previews, by the id under which its state is stored.
fn present_ids<'a>(
    all: &'a Previews,
    code: &Code,
    lineage: &mut Lineage,
) -> BTreeMap<String, &'a str> {
    let mut ids: BTreeMap<_, _> = all.previews.iter().map(|it| (it.id.clone(), &*it.id)).collect();
    for preview in &all.previews {
        ids.extend(lineage.follow_preview(code, preview).map(|old| (old, &*preview.id)));
    }
    ids
}

fn cookie(scope: &Scope) -> Option<&str> {
    scope.instance.as_deref().filter(|instance| server::is_token(instance))
}

/// A cookie is the key to a visitor's state, so it must not reach a log.
fn owner(scope: &Scope) -> String {
    match (cookie(scope), &scope.preview) {
        (Some(cookie), _) => visitor_id(cookie),
        (None, Some(_)) => scope.to_string(),
        (None, None) => format!("app{scope}"),
    }
}
