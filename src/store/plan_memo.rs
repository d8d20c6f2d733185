//! Catalog plans as they were last parsed. They are read all the time and seldom change, and parsing their prices costs
//! several times what a copy does. The key is the whole row, so an entry cannot be stale.

use std::collections::HashMap;
use std::sync::{LazyLock, Mutex, MutexGuard};

use super::record::from_json;
use crate::domain::error::Result;
use crate::domain::plan::Plan;
use crate::lock::locked;

/// Of rows. When there are more, the memo starts afresh.
const MAX_BYTES: usize = 1 << 20;

#[derive(Default)]
struct Memo {
    by_row: HashMap<Box<str>, Plan>,
    bytes: usize,
}

fn memo() -> MutexGuard<'static, Memo> {
    static MEMO: LazyLock<Mutex<Memo>> = LazyLock::new(Mutex::default);
    locked(&MEMO)
}

pub(super) fn parse(row: &str) -> Result<Plan> {
    if let Some(plan) = memo().by_row.get(row) {
        return Ok(plan.clone());
    }
    let plan: Plan = from_json(row)?;
    if plan.parent_id.is_none() && row.len() <= MAX_BYTES {
        let mut memo = memo();
        if memo.bytes + row.len() > MAX_BYTES {
            *memo = Memo::default();
        }
        memo.bytes += row.len();
        memo.by_row.insert(row.into(), plan.clone());
    }
    Ok(plan)
}
