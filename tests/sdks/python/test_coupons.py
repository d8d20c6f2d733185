"""Coupons, and applying them."""

from lago_python_client.models import AppliedCoupon, Coupon

from stories import bill_april, children, column, pick, refused, subscribe

WELCOME = Coupon(
    name="Welcome",
    code="welcome",
    coupon_type="fixed_amount",
    amount_cents=1500,
    amount_currency="EUR",
    frequency="forever",
    expiration="no_expiration",
)


def test_coupons(lago):
    created = lago.coupons.create(WELCOME)
    assert pick(lago.coupons.update(Coupon(amount_cents=2000), "welcome"), "name", "amount_cents") == ("Welcome", 2000)
    assert pick(lago.coupons.find("welcome"), "lago_id", "amount_cents") == (created.lago_id, 2000)
    assert column(lago.coupons.find_all(), "code") == ["welcome"]
    assert lago.coupons.destroy("welcome").lago_id == created.lago_id
    with refused(404, code="coupon_not_found"):
        lago.coupons.find("welcome")


def test_an_applied_coupon_lowers_invoices_until_it_is_removed(lago, sandbox):
    subscribe(lago)
    lago.coupons.create(WELCOME)
    applied = lago.applied_coupons.create(AppliedCoupon(external_customer_id="acme", coupon_code="welcome"))
    assert pick(bill_april(lago, sandbox), "coupons_amount_cents", "total_amount_cents") == (1500, 12500)
    (listed,) = lago.applied_coupons.find_all()["applied_coupons"]
    assert [credit.amount_cents for credit in listed.credits.__root__] == [1500]
    assert lago.applied_coupons.destroy("acme", applied.lago_id).terminated_at == sandbox.now
    assert column(children(sandbox, lago.customer_applied_coupons, "acme"), "status") == ["terminated"]
