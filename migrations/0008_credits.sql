-- Coupons and wallets.

CREATE TABLE coupons (
    organization_id uuid NOT NULL REFERENCES tenants,
    id              uuid NOT NULL,
    code            text NOT NULL,
    name            text NOT NULL,
    description     text,
    terms           json NOT NULL,
    reusable        boolean NOT NULL,
    plan_ids        uuid[] NOT NULL,
    metric_ids      uuid[] NOT NULL,
    expiration      text NOT NULL,
    expiration_at   timestamptz,
    -- Set when an expired coupon is edited, so that a later date does not bring it back.
    expired_at      timestamptz,
    created_at      timestamptz NOT NULL,
    deleted_at      timestamptz,
    PRIMARY KEY (organization_id, id)
);
CREATE UNIQUE INDEX coupons_code ON coupons (organization_id, code) WHERE deleted_at IS NULL;

CREATE TABLE applied_coupons (
    organization_id uuid NOT NULL,
    id              uuid NOT NULL,
    customer_id     uuid NOT NULL,
    coupon_id       uuid NOT NULL,
    terms           json NOT NULL,
    remaining_cents bigint CHECK (remaining_cents BETWEEN 0 AND (terms->>'amount_cents')::bigint),
    remaining_turns bigint CHECK (remaining_turns BETWEEN 0 AND (terms->>'frequency_duration')::bigint),
    is_removed      boolean NOT NULL,
    created_at      timestamptz NOT NULL,
    terminated_at   timestamptz,
    PRIMARY KEY (organization_id, id),
    FOREIGN KEY (organization_id, customer_id) REFERENCES customers,
    FOREIGN KEY (organization_id, coupon_id) REFERENCES coupons
);
CREATE INDEX applied_coupons_customer ON applied_coupons (organization_id, customer_id);
CREATE INDEX applied_coupons_coupon ON applied_coupons (organization_id, coupon_id);
CREATE INDEX applied_coupons_listed ON applied_coupons (organization_id, created_at, id);

CREATE TABLE wallets (
    organization_id             uuid NOT NULL,
    id                          uuid NOT NULL,
    customer_id                 uuid NOT NULL,
    code                        text NOT NULL,
    name                        text,
    priority                    integer NOT NULL,
    currency                    text NOT NULL,
    rate                        numeric NOT NULL CHECK (rate > 0),
    balance_cents               bigint NOT NULL CHECK (balance_cents >= 0),
    -- The sum of its settled transactions. Only the trigger below writes it.
    ledger_cents                bigint NOT NULL DEFAULT 0,
    credits_balance             numeric NOT NULL,
    consumed_credits            numeric NOT NULL CHECK (consumed_credits >= 0),
    ongoing_usage_cents         bigint NOT NULL CHECK (ongoing_usage_cents >= 0),
    is_depleted                 boolean NOT NULL,
    fee_types                   text[] NOT NULL,
    metric_ids                  uuid[] NOT NULL,
    min_top_up_cents            bigint,
    max_top_up_cents            bigint,
    requires_successful_payment boolean NOT NULL,
    payment_method              json NOT NULL,
    custom_sections             json NOT NULL,
    rule                        json,
    last_interval_on            date,
    metadata                    json,
    expiration_at               timestamptz,
    last_balance_change_at      timestamptz,
    last_consumed_at            timestamptz,
    due_at                      timestamptz,
    created_at                  timestamptz NOT NULL,
    terminated_at               timestamptz,
    PRIMARY KEY (organization_id, id),
    FOREIGN KEY (organization_id, customer_id) REFERENCES customers
);
CREATE UNIQUE INDEX wallets_code ON wallets (organization_id, customer_id, code) WHERE terminated_at IS NULL;
CREATE INDEX wallets_customer ON wallets (organization_id, customer_id);
CREATE INDEX wallets_listed ON wallets (organization_id, created_at, id);

CREATE TABLE wallet_transactions (
    organization_id             uuid NOT NULL,
    id                          uuid NOT NULL,
    wallet_id                   uuid NOT NULL,
    kind                        text NOT NULL,
    status                      text NOT NULL,
    source                      text NOT NULL,
    amount_cents                bigint NOT NULL CHECK (amount_cents >= 0),
    credits                     numeric NOT NULL CHECK (credits >= 0),
    remaining_cents             bigint CHECK (remaining_cents BETWEEN 0 AND amount_cents),
    invoice_id                  uuid,
    credit_note_id              uuid,
    voided_invoice_id           uuid,
    labels                      json NOT NULL,
    priority                    integer NOT NULL,
    requires_successful_payment boolean NOT NULL,
    payment_method              json NOT NULL,
    custom_sections             json NOT NULL,
    created_at                  timestamptz NOT NULL,
    settled_at                  timestamptz,
    failed_at                   timestamptz,
    PRIMARY KEY (organization_id, id),
    FOREIGN KEY (organization_id, wallet_id) REFERENCES wallets,
    FOREIGN KEY (organization_id, invoice_id) REFERENCES invoices DEFERRABLE INITIALLY DEFERRED,
    FOREIGN KEY (organization_id, credit_note_id) REFERENCES credit_notes,
    FOREIGN KEY (organization_id, voided_invoice_id) REFERENCES invoices,
    CHECK ((remaining_cents IS NOT NULL) = (status = 'settled' AND kind IN ('purchased', 'granted')))
);
-- A wallet pays an invoice once, and gets it back once.
CREATE UNIQUE INDEX wallet_transactions_invoice ON wallet_transactions (organization_id, invoice_id, wallet_id)
    WHERE invoice_id IS NOT NULL;
CREATE UNIQUE INDEX wallet_transactions_returned ON wallet_transactions (organization_id, voided_invoice_id, wallet_id)
    WHERE voided_invoice_id IS NOT NULL;
CREATE INDEX wallet_transactions_listed ON wallet_transactions (organization_id, wallet_id, created_at, id);
CREATE INDEX wallet_transactions_unspent ON wallet_transactions (organization_id, wallet_id) WHERE remaining_cents > 0;
CREATE INDEX wallet_transactions_pending ON wallet_transactions (organization_id, wallet_id) WHERE status = 'pending';

-- What an outbound transaction took from an inbound one.
CREATE TABLE wallet_draws (
    organization_id uuid NOT NULL,
    id              uuid NOT NULL,
    inbound_id      uuid NOT NULL,
    outbound_id     uuid NOT NULL,
    amount_cents    bigint NOT NULL CHECK (amount_cents > 0),
    created_at      timestamptz NOT NULL,
    PRIMARY KEY (organization_id, id),
    FOREIGN KEY (organization_id, inbound_id) REFERENCES wallet_transactions,
    FOREIGN KEY (organization_id, outbound_id) REFERENCES wallet_transactions
);
CREATE INDEX wallet_draws_inbound ON wallet_draws (organization_id, inbound_id);
CREATE INDEX wallet_draws_outbound ON wallet_draws (organization_id, outbound_id);

-- No transaction commits unless each wallet's balance is the sum of its settled transactions. The sum is kept as
-- they are written, so the check costs the same however long the history is.
CREATE FUNCTION ledger_effect(entry wallet_transactions) RETURNS bigint LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE WHEN entry.status IS DISTINCT FROM 'settled' THEN 0
                WHEN entry.kind IN ('purchased', 'granted') THEN entry.amount_cents
                ELSE -entry.amount_cents END
$$;

CREATE FUNCTION keep_ledger() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF (OLD.wallet_id, ledger_effect(OLD)) IS DISTINCT FROM (NEW.wallet_id, ledger_effect(NEW)) THEN
        UPDATE wallets SET ledger_cents = ledger_cents - ledger_effect(OLD)
        WHERE organization_id = OLD.organization_id AND id = OLD.wallet_id AND ledger_effect(OLD) <> 0;
        UPDATE wallets SET ledger_cents = ledger_cents + ledger_effect(NEW)
        WHERE organization_id = NEW.organization_id AND id = NEW.wallet_id AND ledger_effect(NEW) <> 0;
    END IF;
    RETURN NULL;
END $$;
CREATE TRIGGER keep_ledger AFTER INSERT OR UPDATE OR DELETE ON wallet_transactions
    FOR EACH ROW EXECUTE FUNCTION keep_ledger();

CREATE FUNCTION check_balance() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF EXISTS (SELECT FROM wallets WHERE organization_id = NEW.organization_id AND id = NEW.id AND balance_cents <> ledger_cents) THEN
        RAISE check_violation USING MESSAGE = format('the balance of wallet %s is not the sum of its transactions', NEW.id);
    END IF;
    RETURN NULL;
END $$;
CREATE CONSTRAINT TRIGGER check_balance AFTER INSERT OR UPDATE ON wallets DEFERRABLE INITIALLY DEFERRED
    FOR EACH ROW WHEN (NEW.balance_cents <> NEW.ledger_cents) EXECUTE FUNCTION check_balance();
