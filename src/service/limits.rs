//! The limits that an operator can set. Each variable is also a flag.

use std::num::NonZeroU32;
use std::time::Duration;

use clap::value_parser;

use crate::store::StoreLimits;

#[derive(Clone, clap::Args)]
pub struct Limits {
    /// The most requests in progress at once. Further ones get a 503
    #[arg(long, env = "BILLHOOK_MAX_REQUESTS", global = true, value_name = "COUNT", default_value_t = 1024,
          value_parser = value_parser!(u16).range(1..))]
    pub max_requests: u16,

    /// The requests that an organization may make in a second, apart from sending events [default: no limit]
    #[arg(long, env = "BILLHOOK_RATE_LIMIT", global = true, value_name = "COUNT")]
    pub rate_limit: Option<NonZeroU32>,

    /// The requests with events that an organization may make in a second [default: no limit]
    #[arg(long, env = "BILLHOOK_EVENT_RATE_LIMIT", global = true, value_name = "COUNT")]
    pub event_rate_limit: Option<NonZeroU32>,

    /// The most pricing and presentation groups that one charge may have in a period
    #[arg(long, env = "BILLHOOK_MAX_CHARGE_GROUPS", global = true, value_name = "COUNT", default_value_t = 50_000,
          value_parser = value_parser!(u32).range(1..))]
    max_charge_groups: u32,

    /// How long a client may idle, or take to send headers or a body. Keep it above a load balancer's idle time
    #[arg(long, env = "BILLHOOK_CLIENT_TIMEOUT_SECONDS", global = true, value_name = "SECONDS", default_value_t = 75,
          value_parser = value_parser!(u16).range(1..))]
    client_timeout_seconds: u16,

    /// How long one SQL statement may run. 0: without limit
    #[arg(long, env = "BILLHOOK_QUERY_TIMEOUT_SECONDS", global = true, value_name = "SECONDS", default_value_t = 60)]
    query_timeout_seconds: u16,

    /// How long one SQL statement may wait for a lock. 0: without limit
    #[arg(long, env = "BILLHOOK_LOCK_TIMEOUT_SECONDS", global = true, value_name = "SECONDS", default_value_t = 10)]
    lock_timeout_seconds: u16,
}

impl Limits {
    pub fn client_timeout(&self) -> Duration {
        Duration::from_secs(self.client_timeout_seconds.into())
    }

    pub fn of_store(&self) -> StoreLimits {
        StoreLimits {
            query_seconds: self.query_timeout_seconds,
            lock_seconds: self.lock_timeout_seconds,
            charge_groups: self.max_charge_groups as usize,
        }
    }
}
