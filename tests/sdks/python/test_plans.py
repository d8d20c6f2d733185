"""Plans with their charges, filters, fixed charges and metadata."""

from lago_python_client.models import Charge, ChargeFilter, FixedCharge, Plan

from stories import check_metadata_of, children, column, create_plan, pick, refused


def test_plans(lago, sandbox):
    created = create_plan(lago)
    assert created.fixed_charges.__root__[0].units == 2
    change = Plan(
        amount_cents=12000, minimum_commitment={"amount_cents": 30000}, usage_thresholds=[{"amount_cents": 50000}]
    )
    assert pick(lago.plans.update(change, "startup"), "name", "amount_cents") == ("Startup", 12000)
    found = lago.plans.find("startup")
    assert pick(found.minimum_commitment, "amount_cents", "interval") == (30000, "monthly")
    assert pick(found.usage_thresholds.__root__[0], "amount_cents", "recurring") == (50000, False)
    assert found.charges == created.charges
    assert column(lago.plans.find_all(), "code") == ["startup"]
    assert lago.plans.destroy("startup").lago_id == created.lago_id
    sandbox.settle()
    with refused(404, code="plan_not_found"):
        lago.plans.find("startup")


def test_plan_metadata(lago):
    create_plan(lago)
    check_metadata_of(lago.plans, "startup")


def test_charges(lago, sandbox):
    metric_id = create_plan(lago).charges.__root__[0].lago_billable_metric_id
    package = {"amount": "5", "package_size": 100, "free_units": 0}
    charge = Charge(billable_metric_id=metric_id, code="backup", charge_model="package", properties=package)
    created = lago.plan_charges.create("startup", charge)
    assert pick(created, "billable_metric_code", "properties") == ("storage", package)
    change = charge.copy(update={"min_amount_cents": 100})
    assert lago.plan_charges.update("startup", "backup", change).min_amount_cents == 100
    assert pick(lago.plan_charges.find("startup", "backup"), "lago_id", "min_amount_cents") == (created.lago_id, 100)
    assert lago.plan_charges.destroy("startup", "backup").lago_id == created.lago_id
    assert column(children(sandbox, lago.plan_charges, "startup"), "code") == ["storage"]


def test_charge_filters(lago):
    create_plan(lago)
    charge = ("startup", "storage")
    europe = ChargeFilter(values={"region": ["eu"]}, properties={"amount": "3"})
    filter_id = lago.plans.create_charge_filter(*charge, europe).lago_id
    updated = lago.plans.update_charge_filter(*charge, filter_id, ChargeFilter(properties={"amount": "4"}))
    assert pick(updated, "values", "properties") == ({"region": ["eu"]}, {"amount": "4"})
    assert lago.plans.find_charge_filter(*charge, filter_id) == updated
    assert column(lago.plans.find_all_charge_filters(*charge), "lago_id") == [filter_id]
    assert lago.plans.destroy_charge_filter(*charge, filter_id).lago_id == filter_id
    with refused(404, code="charge_filter_not_found"):
        lago.plans.find_charge_filter(*charge, filter_id)


def test_fixed_charges(lago, sandbox):
    create_plan(lago)
    tiers = [
        {"from_value": 0, "to_value": 5, "per_unit_amount": "4", "flat_amount": "0"},
        {"from_value": 6, "to_value": None, "per_unit_amount": "3", "flat_amount": "0"},
    ]
    guests = FixedCharge(
        add_on_code="seat",
        code="guests",
        invoice_display_name="Guests",
        charge_model="graduated",
        units=3,
        properties={"graduated_ranges": tiers},
    )
    created = lago.plan_fixed_charges.create("startup", guests)
    assert created.dict()["properties"]["graduated_ranges"] == tiers
    assert lago.plan_fixed_charges.update("startup", "guests", guests.copy(update={"units": 7.5})).units == 7.5
    assert pick(lago.plan_fixed_charges.find("startup", "guests"), "lago_id", "units") == (created.lago_id, 7.5)
    assert lago.plan_fixed_charges.destroy("startup", "guests").lago_id == created.lago_id
    assert column(children(sandbox, lago.plan_fixed_charges, "startup"), "code") == ["seat"]
