//! Random subscription lives, played against the server and audited by an independent model.
//!
//! `BILLHOOK_SIMULATIONS=500 cargo test --release --test billhook simulation` plays more than the usual few.

mod audit;
mod life;

use self::life::{Life, Pace};
use crate::support::*;

#[test]
fn random_lives_are_billed_once_and_the_same_however_the_clock_moves() {
    let count = std::env::var("BILLHOOK_SIMULATIONS").map_or(12, |count| count.parse().unwrap());
    for seed in 0..count {
        println!("seed {seed}");
        let life = Life::random(seed);
        let (leaping, walking) = (life.play(Pace::OneJump), life.play(Pace::ShortJumps));
        let invoices = leaping.tenant.invoices();
        audit::ranges_tile(&invoices);
        audit::each_event_is_billed_once(&invoices, &leaping.events);
        audit::totals_equal_their_parts(&invoices);
        audit::numbers_have_no_gap(&invoices);
        audit::credits_are_conserved(&leaping.tenant, &invoices);
        assert_eq!(audit::essence(&invoices), audit::essence(&walking.tenant.invoices()));
    }
}

fn cents(object: &Value, key: &str) -> i64 {
    object[key].as_i64().unwrap_or_else(|| panic!("no {key} in {object}"))
}

fn list<'a>(object: &'a Value, key: &str) -> &'a [Value] {
    object[key].as_array().unwrap()
}
