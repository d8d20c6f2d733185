//! Posts to a URL that a tenant chose, without letting it reach into the server's own network.
//! There is no proxy and no redirect, so the address that was checked is the one that is connected to.

use std::error::Error;
use std::net::{IpAddr, SocketAddr};
use std::time::Duration;

use reqwest::dns::{Addrs, Name, Resolve, Resolving};
use reqwest::{Client, Response, redirect};
use url::{Host, Url};

use crate::domain::webhook::address;
use crate::service::Settings;

const REFUSAL: &str = "the address is not public, and BILLHOOK_WEBHOOK_ALLOW_PRIVATE is not set";
/// How much of an answer is read and kept.
const RESPONSE_BYTES: usize = 1024;
const IDLE_CONNECTION_TIME: Duration = Duration::from_secs(4);

pub(super) struct Transport {
    client: Client,
    guard: Guard,
}

impl Transport {
    pub fn new(settings: &Settings) -> Result<Self, String> {
        let guard = Guard { allows_private: settings.webhook_allow_private };
        let builder = Client::builder()
            .user_agent(concat!("Billhook/", env!("CARGO_PKG_VERSION")))
            .no_proxy()
            .redirect(redirect::Policy::none())
            .dns_resolver(guard)
            .http1_title_case_headers()
            .timeout(settings.webhook_timeout())
            .pool_idle_timeout(IDLE_CONNECTION_TIME);
        Ok(Self { client: builder.build().map_err(root_cause)?, guard })
    }

    /// The status and the beginning of the answer, or why there was none.
    pub async fn post(&self, url: &str, headers: [(&str, String); 4], body: String) -> Result<(u16, String), String> {
        let url = Url::parse(url).map_err(|error| error.to_string())?;
        // An address in the URL never reaches the resolver.
        match url.host() {
            Some(Host::Ipv4(address)) => self.guard.check(address.into())?,
            Some(Host::Ipv6(address)) => self.guard.check(address.into())?,
            _ => {}
        }
        let request =
            headers.into_iter().fold(self.client.post(url), |request, (name, value)| request.header(name, value));
        let response = request.body(body).send().await.map_err(root_cause)?;
        Ok((response.status().as_u16(), beginning(response).await))
    }
}

async fn beginning(mut response: Response) -> String {
    let mut bytes = Vec::new();
    while bytes.len() < RESPONSE_BYTES
        && let Ok(Some(chunk)) = response.chunk().await
    {
        bytes.extend(chunk.iter().take(RESPONSE_BYTES - bytes.len()));
    }
    // Postgres cannot store a NUL.
    String::from_utf8_lossy(&bytes).replace('\0', "\u{fffd}")
}

/// The URL is left out, because it may hold a password.
fn root_cause(error: reqwest::Error) -> String {
    let error = error.without_url();
    let causes = std::iter::successors(Some(&error as &dyn Error), |&error| error.source());
    causes.last().map(ToString::to_string).unwrap_or_default()
}

#[derive(Clone, Copy)]
struct Guard {
    allows_private: bool,
}

impl Guard {
    fn check(self, address: IpAddr) -> Result<(), &'static str> {
        if self.allows_private || address::is_public(address) { Ok(()) } else { Err(REFUSAL) }
    }
}

/// A name is refused if any of its addresses is.
impl Resolve for Guard {
    fn resolve(&self, name: Name) -> Resolving {
        let guard = *self;
        Box::pin(async move {
            let found: Vec<SocketAddr> = tokio::net::lookup_host((name.as_str(), 0)).await?.collect();
            found.iter().try_for_each(|address| guard.check(address.ip()))?;
            Ok(Box::new(found.into_iter()) as Addrs)
        })
    }
}
