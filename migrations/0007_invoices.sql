-- Invoices and what hangs on them. Rows that are written while an invoice is being added up point at it
-- through deferred keys.

CREATE TABLE invoices (
    organization_id                uuid NOT NULL,
    id                             uuid NOT NULL,
    customer_id                    uuid NOT NULL,
    billing_entity_id              uuid NOT NULL,
    invoice_type                   text NOT NULL,
    status                         text NOT NULL,
    number                         text NOT NULL,
    sequential_id                  bigint,
    entity_sequential_id           bigint,
    self_billed                    boolean NOT NULL,
    purchase_order_number          text,
    currency                       text NOT NULL,
    fees_amount_cents              bigint NOT NULL CHECK (fees_amount_cents >= 0),
    progressive_credit_cents       bigint NOT NULL CHECK (progressive_credit_cents >= 0),
    coupons_amount_cents           bigint NOT NULL CHECK (coupons_amount_cents >= 0),
    taxes_amount_cents             bigint NOT NULL CHECK (taxes_amount_cents >= 0),
    credit_notes_amount_cents      bigint NOT NULL CHECK (credit_notes_amount_cents >= 0),
    prepaid_granted_cents          bigint NOT NULL CHECK (prepaid_granted_cents >= 0),
    prepaid_purchased_cents        bigint NOT NULL CHECK (prepaid_purchased_cents >= 0),
    total_amount_cents             bigint NOT NULL CHECK (total_amount_cents >= 0),
    paid_amount_cents              bigint NOT NULL CHECK (paid_amount_cents >= 0),
    offset_amount_cents            bigint NOT NULL CHECK (offset_amount_cents >= 0),
    applied_taxes                  json NOT NULL,
    billed_on                      date NOT NULL,
    is_periodic                    boolean NOT NULL,
    issuing_date                   date NOT NULL,
    payment_due_date               date NOT NULL,
    net_payment_term               integer NOT NULL,
    finalizes_on                   date,
    payment_status                 text NOT NULL,
    payment_overdue                boolean NOT NULL,
    payment_method                 json NOT NULL,
    skips_provider                 boolean NOT NULL,
    dispute_lost_at                timestamptz,
    parties                        json NOT NULL,
    sections                       json NOT NULL,
    thresholds                     json NOT NULL,
    metadata                       jsonb NOT NULL,
    due_at                         timestamptz,
    created_at                     timestamptz NOT NULL,
    updated_at                     timestamptz NOT NULL,
    voided_at                      timestamptz,
    PRIMARY KEY (organization_id, id),
    FOREIGN KEY (organization_id, customer_id) REFERENCES customers,
    FOREIGN KEY (organization_id, billing_entity_id) REFERENCES billing_entities,
    -- Also the index by customer. A customer that has invoices keeps its billing entity.
    UNIQUE (organization_id, customer_id, sequential_id),
    CHECK ((status IN ('finalized', 'voided')) = (sequential_id IS NOT NULL)),
    CHECK (total_amount_cents = fees_amount_cents - progressive_credit_cents - coupons_amount_cents + taxes_amount_cents
                                - credit_notes_amount_cents - prepaid_granted_cents - prepaid_purchased_cents)
);
CREATE UNIQUE INDEX invoices_entity_number ON invoices (organization_id, billing_entity_id, entity_sequential_id)
    WHERE entity_sequential_id IS NOT NULL;
CREATE INDEX invoices_listed ON invoices (organization_id, issuing_date, created_at, id);
CREATE INDEX invoices_due ON invoices (organization_id, customer_id, due_at) WHERE due_at IS NOT NULL;
CREATE INDEX invoices_drafts ON invoices (organization_id, customer_id) WHERE status = 'draft';

-- For numbering by billing entity. A number is given back when its transaction fails, so there are no gaps.
CREATE TABLE invoice_counters (
    organization_id   uuid NOT NULL,
    billing_entity_id uuid NOT NULL,
    last_number       bigint NOT NULL,
    PRIMARY KEY (organization_id, billing_entity_id),
    FOREIGN KEY (organization_id, billing_entity_id) REFERENCES billing_entities
);

-- What an invoice bills one subscription for.
CREATE TABLE bills (
    organization_id     uuid NOT NULL,
    id                  uuid NOT NULL,
    invoice_id          uuid NOT NULL,
    subscription_id     uuid NOT NULL,
    reason              text NOT NULL,
    -- Names an occasion that comes only once, such as a period boundary.
    once                text,
    subscription_range  json NOT NULL,
    charges_range       json,
    fixed_charges_range json,
    dues                json NOT NULL,
    PRIMARY KEY (organization_id, id),
    FOREIGN KEY (organization_id, invoice_id) REFERENCES invoices,
    FOREIGN KEY (organization_id, subscription_id) REFERENCES subscriptions,
    UNIQUE (organization_id, subscription_id, once)
);
CREATE INDEX bills_invoice ON bills (organization_id, invoice_id);

CREATE TABLE fees (
    organization_id            uuid NOT NULL,
    id                         uuid NOT NULL,
    customer_id                uuid NOT NULL,
    -- Null for a fee that is paid in advance and not invoiced.
    invoice_id                 uuid,
    subscription_id            uuid,
    external_subscription_id   text,
    plan_id                    uuid,
    fee_type                   text NOT NULL,
    item                       json NOT NULL,
    charge_id                  uuid,
    origin_charge_id           uuid,
    event_transaction_id       text,
    true_up_parent_id          uuid,
    true_up_id                 uuid,
    description                text,
    covers_from                timestamptz,
    covers_to                  timestamptz,
    pay_in_advance             boolean NOT NULL,
    invoiceable                boolean NOT NULL,
    regroups                   boolean NOT NULL,
    is_renewal                 boolean NOT NULL,
    currency                   text NOT NULL,
    units                      numeric NOT NULL,
    precise_unit_amount        numeric NOT NULL,
    amount_cents               bigint NOT NULL CHECK (amount_cents >= 0),
    precise_amount_cents       numeric NOT NULL,
    precise_coupons_cents      numeric NOT NULL CHECK (precise_coupons_cents BETWEEN 0 AND amount_cents),
    precise_credit_notes_cents numeric NOT NULL,
    taxes_amount_cents         bigint NOT NULL,
    taxes                      json NOT NULL,
    details                    json NOT NULL,
    payment_status             text NOT NULL,
    payment_status_at          timestamptz,
    created_at                 timestamptz NOT NULL,
    deleted_at                 timestamptz,
    PRIMARY KEY (organization_id, id),
    FOREIGN KEY (organization_id, customer_id) REFERENCES customers,
    FOREIGN KEY (organization_id, invoice_id) REFERENCES invoices,
    FOREIGN KEY (organization_id, subscription_id) REFERENCES subscriptions
);
CREATE INDEX fees_invoice ON fees (organization_id, invoice_id);
CREATE INDEX fees_subscription ON fees (organization_id, external_subscription_id, covers_to);
CREATE INDEX fees_listed ON fees (organization_id, created_at, id);

-- A coupon, a credit note or a progressive invoice, as deducted from an invoice.
CREATE TABLE credits (
    organization_id uuid NOT NULL,
    id              uuid NOT NULL,
    invoice_id      uuid NOT NULL,
    kind            text NOT NULL,
    source_id       uuid NOT NULL,
    item            json NOT NULL,
    amount_cents    bigint NOT NULL CHECK (amount_cents >= 0),
    PRIMARY KEY (organization_id, id),
    FOREIGN KEY (organization_id, invoice_id) REFERENCES invoices,
    UNIQUE (organization_id, invoice_id, source_id)
);
CREATE INDEX credits_source ON credits (organization_id, source_id);

CREATE TABLE credit_notes (
    organization_id      uuid NOT NULL,
    id                   uuid NOT NULL,
    customer_id          uuid NOT NULL,
    invoice_id           uuid NOT NULL,
    sequential_id        bigint NOT NULL,
    number               text NOT NULL,
    invoice_number       text NOT NULL,
    is_draft             boolean NOT NULL,
    issuing_date         date NOT NULL,
    reason               text NOT NULL,
    description          text,
    currency             text NOT NULL,
    credit_status        text NOT NULL,
    refund_status        text,
    credit_amount_cents  bigint NOT NULL CHECK (credit_amount_cents >= 0),
    refund_amount_cents  bigint NOT NULL CHECK (refund_amount_cents >= 0),
    offset_amount_cents  bigint NOT NULL CHECK (offset_amount_cents >= 0),
    balance_amount_cents bigint NOT NULL CHECK (balance_amount_cents BETWEEN 0 AND credit_amount_cents),
    items                json NOT NULL,
    sums                 json NOT NULL,
    metadata             json,
    created_at           timestamptz NOT NULL,
    updated_at           timestamptz NOT NULL,
    PRIMARY KEY (organization_id, id),
    FOREIGN KEY (organization_id, customer_id) REFERENCES customers,
    FOREIGN KEY (organization_id, invoice_id) REFERENCES invoices,
    UNIQUE (organization_id, invoice_id, sequential_id)
);
CREATE INDEX credit_notes_customer ON credit_notes (organization_id, customer_id);
CREATE INDEX credit_notes_listed ON credit_notes (organization_id, created_at, id);
