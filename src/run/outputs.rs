//! Which record may write to which file, and when a new one replaces what is there.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};

use crate::files::Draft;
use crate::model::Outcome;

#[derive(Default)]
pub struct Outputs {
    /// How many times each result file has been started, so that an old recorder notices a new one.
    generations: HashMap<PathBuf, u64>,
    /// New records that replace their files only when a run begins; and new records that have not run yet.
    pub waiting: BTreeMap<PathBuf, Draft>,
    pub fresh: HashSet<PathBuf>,
}

/// What a recorder must remember to notice that its file has been started anew.
pub struct Claim {
    pub key: PathBuf,
    generation: u64,
}

pub fn key(path: &Path) -> PathBuf {
    path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or(path.to_owned())
}

impl Outputs {
    /// Marks a file as started anew.
    pub fn claim(&mut self, path: &Path) -> Claim {
        let key = key(path);
        self.waiting.remove(&key);
        self.fresh.remove(&key);
        let generation = *self.generations.entry(key.clone()).and_modify(|count| *count += 1).or_default();
        Claim { key, generation }
    }

    pub fn is_current(&self, claim: &Claim) -> bool {
        self.generations.get(&claim.key) == Some(&claim.generation)
    }

    /// Lets a new record replace the file of its name.
    pub fn publish(&mut self, claim: &Claim) -> Outcome<()> {
        self.fresh.remove(&claim.key);
        self.waiting.remove(&claim.key).map_or(Ok(()), Draft::publish)
    }

    pub fn publish_all(&mut self) -> Outcome<()> {
        std::mem::take(&mut self.waiting).into_values().try_for_each(Draft::publish)
    }
}
