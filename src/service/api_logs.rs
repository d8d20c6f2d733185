//! The API log's queue. A request only leaves its entry here; a loop writes the entries in batches.

use std::sync::Mutex;

use super::App;
use crate::domain::logs::api::ApiLog;
use crate::lock::locked;
use crate::store;

/// Beyond this, entries are dropped: the log must not slow requests down or fill the memory.
const MAX_WAITING_BYTES: usize = 8 << 20;

#[derive(Default)]
pub struct Queue {
    waiting: Mutex<Waiting>,
    writing: tokio::sync::Mutex<()>,
}

#[derive(Default)]
struct Waiting {
    entries: Vec<ApiLog>,
    bytes: usize,
    dropped: usize,
}

impl Queue {
    pub fn push(&self, entry: ApiLog) {
        let texts = [&entry.path, &entry.request, &entry.response].into_iter().chain(&entry.client);
        let bytes = size_of::<ApiLog>() + texts.map(String::len).sum::<usize>();
        let mut waiting = locked(&self.waiting);
        if waiting.bytes + bytes > MAX_WAITING_BYTES {
            waiting.dropped += 1;
        } else {
            waiting.bytes += bytes;
            waiting.entries.push(entry);
        }
    }
}

/// Returns when all that was queued before the call has been written, or given up. The caller must hold no connection.
pub async fn flush(app: &App) {
    let _writing = app.api_logs.writing.lock().await;
    let Waiting { entries, dropped, .. } = std::mem::take(&mut *locked(&app.api_logs.waiting));
    if dropped > 0 {
        tracing::warn!(lost = dropped, "the API log could not keep up");
    }
    if !entries.is_empty()
        && let Err(error) = store::logs::insert_requests(&app.db, &entries).await
    {
        tracing::warn!(lost = entries.len(), %error, "cannot write the API log");
    }
}
