//! The tasks of a worker loop, each known by the id of what it works for.

use std::collections::HashMap;

use tokio::task::{self, JoinSet};

use crate::domain::Id;

#[derive(Default)]
pub struct Tasks {
    running: JoinSet<()>,
    owners: HashMap<task::Id, Id>,
}

impl Tasks {
    /// Starts the work, unless its owner has `most` tasks running.
    pub fn start(&mut self, owner: Id, most: usize, work: impl Future<Output = ()> + Send + 'static) {
        while let Some(ended) = self.running.try_join_next_with_id() {
            self.owners.remove(&ended.map_or_else(|panic| panic.id(), |(id, ())| id));
        }
        if self.owners.values().filter(|&&id| id == owner).count() < most {
            self.owners.insert(self.running.spawn(work).id(), owner);
        }
    }

    pub async fn finish(mut self) {
        while self.running.join_next().await.is_some() {}
    }

    pub async fn cut_off(mut self) {
        self.running.shutdown().await;
    }
}
