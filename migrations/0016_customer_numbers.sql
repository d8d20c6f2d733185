-- Claims, for each external id, the lowest number above the tenant's last that no open transaction has claimed.
-- The ids must be sorted. It takes the locks of claim_customer_number, which replicas call until they are upgraded.
CREATE FUNCTION claim_customer_numbers(tenant uuid, wanted_ids text[]) RETURNS bigint[] LANGUAGE plpgsql AS $$
DECLARE
    wanted_id text;
    number    bigint;
    numbers   bigint[] := '{}';
BEGIN
    -- Of two requests for one external id, the second fails here, before it has a number to waste.
    FOREACH wanted_id IN ARRAY wanted_ids LOOP
        PERFORM pg_advisory_xact_lock(hashtextextended(wanted_id, uuid_hash(tenant)));
        IF EXISTS (SELECT FROM customers WHERE organization_id = tenant AND external_id = wanted_id AND deleted_at IS NULL) THEN
            RAISE unique_violation;
        END IF;
    END LOOP;
    number := (SELECT coalesce(max(sequential_id), 0) FROM customers WHERE organization_id = tenant);
    WHILE cardinality(numbers) < cardinality(wanted_ids) LOOP
        number := number + 1;
        CONTINUE WHEN NOT pg_try_advisory_xact_lock(uuid_hash_extended(tenant, number));
        -- Its last holder may have committed since this function began.
        CONTINUE WHEN EXISTS (SELECT FROM customers WHERE organization_id = tenant AND sequential_id = number);
        numbers := numbers || number;
    END LOOP;
    RETURN numbers;
END $$;
