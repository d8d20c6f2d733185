-- Collecting money through a payment provider.

CREATE TABLE payment_providers (
    organization_id      uuid NOT NULL REFERENCES tenants,
    id                   uuid NOT NULL,
    code                 text NOT NULL,
    name                 text NOT NULL,
    -- Both secrets are encrypted.
    secret_key           text NOT NULL,
    webhook_secret       text,
    webhook_id           text,
    success_redirect_url text,
    supports_3ds         boolean NOT NULL,
    requires_terms       boolean NOT NULL,
    created_at           timestamptz NOT NULL,
    deleted_at           timestamptz,
    PRIMARY KEY (organization_id, id)
);
CREATE UNIQUE INDEX payment_providers_code ON payment_providers (organization_id, code) WHERE deleted_at IS NULL;

CREATE TABLE payment_methods (
    organization_id    uuid NOT NULL,
    id                 uuid NOT NULL,
    customer_id        uuid NOT NULL,
    provider_id        uuid NOT NULL,
    provider_method_id text NOT NULL,
    created_at         timestamptz NOT NULL,
    deleted_at         timestamptz,
    PRIMARY KEY (organization_id, id),
    FOREIGN KEY (organization_id, customer_id) REFERENCES customers,
    FOREIGN KEY (organization_id, provider_id) REFERENCES payment_providers
);
CREATE UNIQUE INDEX payment_methods_customer ON payment_methods (organization_id, customer_id, provider_method_id)
    WHERE deleted_at IS NULL;
CREATE INDEX payment_methods_at_provider ON payment_methods (organization_id, provider_method_id);

CREATE TABLE payment_requests (
    organization_id   uuid NOT NULL,
    id                uuid NOT NULL,
    customer_id       uuid NOT NULL,
    billing_entity_id uuid NOT NULL,
    invoice_ids       uuid[] NOT NULL,
    email             text,
    currency          text NOT NULL,
    amount_cents      bigint NOT NULL CHECK (amount_cents >= 0),
    payment_status    text NOT NULL,
    created_at        timestamptz NOT NULL,
    PRIMARY KEY (organization_id, id),
    FOREIGN KEY (organization_id, customer_id) REFERENCES customers,
    FOREIGN KEY (organization_id, billing_entity_id) REFERENCES billing_entities
);
CREATE INDEX payment_requests_customer ON payment_requests (organization_id, customer_id);
CREATE INDEX payment_requests_listed ON payment_requests (organization_id, created_at, id);

CREATE TABLE payments (
    organization_id uuid NOT NULL,
    id              uuid NOT NULL,
    customer_id     uuid NOT NULL,
    invoice_id      uuid,
    request_id      uuid,
    currency        text NOT NULL,
    amount_cents    bigint NOT NULL CHECK (amount_cents >= 0),
    state           text NOT NULL,
    reference       text,
    -- Null for a manual payment.
    charge          jsonb,
    created_at      timestamptz NOT NULL,
    PRIMARY KEY (organization_id, id),
    FOREIGN KEY (organization_id, customer_id) REFERENCES customers,
    FOREIGN KEY (organization_id, invoice_id) REFERENCES invoices,
    FOREIGN KEY (organization_id, request_id) REFERENCES payment_requests,
    CHECK ((invoice_id IS NULL) <> (request_id IS NULL))
);
CREATE INDEX payments_invoice ON payments (organization_id, invoice_id);
CREATE INDEX payments_customer ON payments (organization_id, customer_id);
CREATE INDEX payments_listed ON payments (organization_id, created_at, id);
CREATE UNIQUE INDEX payments_intent ON payments (organization_id, (charge->>'intent_id'))
    WHERE charge->>'intent_id' IS NOT NULL;
-- Nothing is charged again while an earlier charge has no known outcome.
CREATE UNIQUE INDEX payments_one_unanswered ON payments (organization_id, coalesce(invoice_id, request_id))
    WHERE state = 'pending' AND charge->>'attempt' IS NOT NULL;

CREATE TABLE payment_receipts (
    organization_id uuid NOT NULL,
    id              uuid NOT NULL,
    customer_id     uuid NOT NULL,
    payment_id      uuid NOT NULL,
    sequential_id   bigint NOT NULL,
    number          text NOT NULL,
    created_at      timestamptz NOT NULL,
    PRIMARY KEY (organization_id, id),
    FOREIGN KEY (organization_id, customer_id) REFERENCES customers,
    FOREIGN KEY (organization_id, payment_id) REFERENCES payments,
    UNIQUE (organization_id, payment_id),
    UNIQUE (organization_id, customer_id, sequential_id)
);
CREATE INDEX payment_receipts_listed ON payment_receipts (organization_id, created_at, id);

CREATE TABLE payment_links (
    organization_id uuid NOT NULL,
    id              uuid NOT NULL,
    customer_id     uuid NOT NULL,
    provider_id     uuid NOT NULL,
    invoice_id      uuid NOT NULL,
    amount_cents    bigint NOT NULL,
    session_id      text NOT NULL,
    url             text NOT NULL,
    -- On the real clock.
    expires_at      timestamptz NOT NULL,
    is_withdrawn    boolean NOT NULL,
    PRIMARY KEY (organization_id, id),
    FOREIGN KEY (organization_id, invoice_id) REFERENCES invoices,
    FOREIGN KEY (organization_id, provider_id) REFERENCES payment_providers
);
CREATE INDEX payment_links_invoice ON payment_links (organization_id, invoice_id);

CREATE TABLE refunds (
    organization_id    uuid NOT NULL,
    id                 uuid NOT NULL,
    customer_id        uuid NOT NULL,
    invoice_id         uuid NOT NULL,
    payment_id         uuid NOT NULL,
    credit_note_id     uuid,
    amount_cents       bigint NOT NULL CHECK (amount_cents > 0),
    status             text NOT NULL,
    provider_refund_id text,
    -- On the real clock.
    ordered_at         timestamptz NOT NULL,
    PRIMARY KEY (organization_id, id),
    FOREIGN KEY (organization_id, payment_id) REFERENCES payments,
    FOREIGN KEY (organization_id, credit_note_id) REFERENCES credit_notes
);
CREATE INDEX refunds_at_provider ON refunds (organization_id, provider_refund_id);

-- The provider's events that have been accepted, so that one which comes again is handled once.
CREATE TABLE provider_events (
    organization_id uuid NOT NULL,
    id              uuid NOT NULL,
    provider_id     uuid NOT NULL,
    event_id        text NOT NULL,
    PRIMARY KEY (organization_id, id),
    UNIQUE (organization_id, provider_id, event_id),
    FOREIGN KEY (organization_id, provider_id) REFERENCES payment_providers
);

CREATE INDEX customers_at_provider ON customers (organization_id, (provider->>'customer_id'))
    WHERE provider->>'customer_id' IS NOT NULL;
