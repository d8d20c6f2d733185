//! Conditions that the index `events_stream` can serve. It holds hashes, so each names both the hash and the text.

/// The events of the tenant `$1` and the external subscription id `$2`.
macro_rules! of_subscription {
    () => {
        "organization_id = $1 AND hashtextextended(external_subscription_id, 0) = hashtextextended($2, 0)
         AND external_subscription_id = $2"
    };
}

macro_rules! with_code {
    ($code:literal) => {
        concat!(" AND hashtext(code) = hashtext(", $code, ") AND code = ", $code)
    };
}

/// A subscription's events with the codes `$3`, in the months `$4`, that arrived from `$5` to `$6`.
macro_rules! newly_arrived {
    () => {
        concat!(
            $crate::store::events::conditions::of_subscription!(),
            " AND hashtext(code) = ANY(ARRAY(SELECT hashtext(unnest($3::text[])))) AND code = ANY($3)
              AND month = ANY($4) AND arrival BETWEEN $5 AND $6"
        )
    };
}

pub(super) use {newly_arrived, of_subscription, with_code};
