-- Webhook endpoints, and what is sent to them.

CREATE TABLE webhook_endpoints (
    organization_id uuid NOT NULL REFERENCES tenants,
    id              uuid NOT NULL,
    url             text NOT NULL,
    name            text,
    signature_algo  text NOT NULL,
    -- Null stands for every type.
    event_types     text[],
    created_at      timestamptz NOT NULL,
    deleted_at      timestamptz,
    PRIMARY KEY (organization_id, id)
);
CREATE UNIQUE INDEX webhook_endpoints_url ON webhook_endpoints (organization_id, md5(url)) WHERE deleted_at IS NULL;

-- One event for one endpoint. All its instants are on the real clock.
CREATE TABLE webhook_deliveries (
    organization_id uuid NOT NULL,
    id              uuid NOT NULL,
    endpoint_id     uuid NOT NULL,
    webhook_type    text NOT NULL,
    object_id       uuid NOT NULL,
    -- Text, because the signature covers these exact bytes.
    payload         text NOT NULL,
    status          text NOT NULL,
    attempts        integer NOT NULL,
    -- During an attempt, the end of the sender's lease.
    next_attempt_at timestamptz CHECK ((next_attempt_at IS NOT NULL) = (status = 'pending')),
    last_attempt    json,
    created_at      timestamptz NOT NULL,
    PRIMARY KEY (organization_id, id),
    FOREIGN KEY (organization_id, endpoint_id) REFERENCES webhook_endpoints
);
CREATE INDEX webhook_deliveries_due ON webhook_deliveries (organization_id, endpoint_id, next_attempt_at)
    WHERE next_attempt_at IS NOT NULL;
