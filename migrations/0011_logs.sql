-- What is kept for a while and then swept away. An id begins with the real time of its making, so the primary key
-- serves both the order of a list and the sweep. No row refers to `tenants`: every writer would lock that one row.

CREATE TABLE activity_logs (
    organization_id          uuid NOT NULL,
    id                       uuid NOT NULL,
    activity_type            text NOT NULL,
    source                   text NOT NULL,
    resource_type            text NOT NULL,
    resource_id              uuid NOT NULL,
    external_customer_id     text,
    external_subscription_id text,
    -- JSON as text, which Postgres need not parse.
    object                   text NOT NULL,
    changes                  text,
    logged_at                timestamptz NOT NULL,
    PRIMARY KEY (organization_id, id)
);
CREATE INDEX activity_logs_resource ON activity_logs (organization_id, resource_id);
CREATE INDEX activity_logs_customer ON activity_logs (organization_id, external_customer_id);

CREATE TABLE api_logs (
    organization_id uuid NOT NULL,
    id              uuid NOT NULL,
    -- Not unique: a client may choose it.
    request_id      uuid NOT NULL,
    client          text,
    method          text NOT NULL,
    origin          text NOT NULL,
    path            text NOT NULL,
    status          integer NOT NULL,
    request         text NOT NULL,
    response        text NOT NULL,
    logged_at       timestamptz NOT NULL,
    PRIMARY KEY (organization_id, id)
);
CREATE INDEX api_logs_request ON api_logs (organization_id, request_id);

-- The answers to requests that had an Idempotency-Key.
CREATE TABLE idempotency_keys (
    organization_id uuid NOT NULL,
    id              uuid NOT NULL,
    key             text NOT NULL,
    request_digest  text NOT NULL,
    status          integer NOT NULL,
    content_type    text,
    body            bytea NOT NULL,
    PRIMARY KEY (organization_id, id),
    UNIQUE (organization_id, key)
);

-- Documents stay in their rows if they fit once compressed, which saves a second table and its index.
ALTER TABLE activity_logs ALTER object SET STORAGE MAIN;
ALTER TABLE api_logs ALTER response SET STORAGE MAIN;

-- LZ4 is several times faster than the default, but not every Postgres is built with it.
DO $$ BEGIN
    ALTER TABLE plans ALTER charges SET COMPRESSION lz4;
    ALTER TABLE activity_logs ALTER object SET COMPRESSION lz4;
    ALTER TABLE api_logs ALTER request SET COMPRESSION lz4, ALTER response SET COMPRESSION lz4;
    ALTER TABLE idempotency_keys ALTER body SET COMPRESSION lz4;
    ALTER TABLE webhook_deliveries ALTER payload SET COMPRESSION lz4;
EXCEPTION WHEN feature_not_supported THEN NULL;
END $$;
