-- An alert watches a wallet, or whichever subscription has an external id.
CREATE TABLE alerts (
    organization_id          uuid NOT NULL REFERENCES tenants,
    id                       uuid NOT NULL,
    external_subscription_id text,
    wallet_id                uuid,
    alert_type               text NOT NULL,
    metric_id                uuid,
    code                     text NOT NULL,
    name                     text,
    thresholds               json NOT NULL,
    previous_value           numeric NOT NULL,
    last_processed_at        timestamptz,
    created_at               timestamptz NOT NULL,
    PRIMARY KEY (organization_id, id),
    FOREIGN KEY (organization_id, wallet_id) REFERENCES wallets,
    FOREIGN KEY (organization_id, metric_id) REFERENCES metrics,
    UNIQUE (organization_id, external_subscription_id, code),
    UNIQUE (organization_id, wallet_id, code),
    CHECK ((external_subscription_id IS NULL) <> (wallet_id IS NULL))
);
