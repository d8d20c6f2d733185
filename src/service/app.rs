//! What a running server shares between its requests and workers.

use std::sync::Arc;

use crate::clock;
use crate::domain::tenant::Tenant;
use crate::pdf::ExtraFonts;
use crate::store::{Db, Tx};

#[derive(Clone)]
pub struct App {
    pub db: Db,
    pub settings: Arc<Settings>,
}

/// The part of the configuration that services and routes read. Each variable is also a flag.
#[derive(Clone, clap::Args)]
pub struct Settings {
    /// Bearer key of the /admin/v1 routes. Unset: those routes are off
    #[arg(long, env = "BILLHOOK_ADMIN_KEY", hide_env_values = true, global = true, value_name = "KEY")]
    pub admin_key: Option<String>,

    #[command(flatten)]
    pub limits: super::limits::Limits,

    /// The URL under which others reach this server, for links and webhook signatures [default: from the listen address]
    #[arg(
        long,
        env = "BILLHOOK_PUBLIC_URL",
        global = true,
        value_name = "URL",
        default_value = "",
        hide_default_value = true
    )]
    pub public_url: String,

    /// Font files for characters that the PDFs' own fonts lack, with commas between the paths
    #[arg(
        long,
        env = "BILLHOOK_PDF_FONTS",
        global = true,
        value_name = "FILES",
        default_value = "",
        hide_default_value = true
    )]
    pub pdf_fonts: ExtraFonts,

    /// The most events that one batch may hold
    #[arg(long, env = "BILLHOOK_MAX_BATCH_EVENTS", global = true, value_name = "COUNT", default_value_t = 100)]
    pub max_batch_events: u16,
}

impl App {
    pub fn new(db: Db, settings: Settings) -> Self {
        Self { db, settings: Arc::new(settings) }
    }

    /// Opens a transaction at the tenant's present time.
    pub fn writing(&self, tenant: Tenant) -> Tx {
        Tx::writing(&self.db, tenant, tenant.now(clock::now()))
    }

    pub fn reading(&self, tenant: Tenant) -> Tx {
        Tx::reading(&self.db, tenant, tenant.now(clock::now()))
    }
}
