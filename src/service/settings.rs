//! The part of the configuration that services and routes read.

use std::time::Duration;

use clap::builder::BoolishValueParser;
use clap::value_parser;

use crate::domain::input::limits::MAX_ITEMS;
use crate::pdf::ExtraFonts;

/// Each variable is also a flag.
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
    #[arg(long, env = "BILLHOOK_MAX_BATCH_EVENTS", global = true, value_name = "COUNT", default_value_t = 100,
          value_parser = value_parser!(u16).range(1..=MAX_ITEMS as i64))]
    pub max_batch_events: u16,

    /// Let webhooks reach private, loopback and link-local addresses
    #[arg(long, env = "BILLHOOK_WEBHOOK_ALLOW_PRIVATE", global = true, value_parser = BoolishValueParser::new())]
    pub webhook_allow_private: bool,

    /// How often a webhook is tried before it is given up. The default lasts about two and a half days
    #[arg(long, env = "BILLHOOK_WEBHOOK_ATTEMPTS", global = true, value_name = "COUNT", default_value_t = 20,
          value_parser = value_parser!(u16).range(1..=1000))]
    pub webhook_attempts: u16,

    /// How long an endpoint has to answer a webhook
    #[arg(long, env = "BILLHOOK_WEBHOOK_TIMEOUT_SECONDS", global = true, value_name = "SECONDS", default_value_t = 30,
          value_parser = value_parser!(u16).range(1..=600))]
    pub webhook_timeout_seconds: u16,

    /// How long webhook deliveries are kept
    #[arg(long, env = "BILLHOOK_WEBHOOK_RETENTION_DAYS", global = true, value_name = "DAYS", default_value_t = 30,
          value_parser = value_parser!(u16).range(1..))]
    pub webhook_retention_days: u16,

    /// How long the activity log is kept
    #[arg(long, env = "BILLHOOK_ACTIVITY_LOG_RETENTION_DAYS", global = true, value_name = "DAYS", default_value_t = 30,
          value_parser = value_parser!(u16).range(1..))]
    pub activity_log_retention_days: u16,

    /// How long the API log is kept
    #[arg(long, env = "BILLHOOK_API_LOG_RETENTION_DAYS", global = true, value_name = "DAYS", default_value_t = 30,
          value_parser = value_parser!(u16).range(1..))]
    pub api_log_retention_days: u16,

    /// Encrypts payment providers' secrets: 32 random characters or more. With the private Postgres, the default is
    /// a key in the data directory
    #[arg(long, env = "BILLHOOK_ENCRYPTION_KEY", hide_env_values = true, global = true, value_name = "KEY")]
    pub encryption_key: Option<String>,

    #[command(flatten)]
    pub stripe: crate::stripe::StripeSettings,
}

impl Settings {
    pub fn webhook_timeout(&self) -> Duration {
        Duration::from_secs(self.webhook_timeout_seconds.into())
    }
}
