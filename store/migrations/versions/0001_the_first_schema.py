"""The first schema."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

WORDS = sa.String().with_variant(sa.String(collation="C"), "postgresql")


def upgrade() -> None:
    op.create_table(
        "account_owners",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("owner", WORDS, nullable=False),
        sa.Column("clearing_member", sa.Boolean(), nullable=False),
        sa.Column("frozen", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("market", "owner"),
    )
    op.create_table(
        "accreditations",
        sa.Column("code", WORDS, nullable=False),
        sa.Column("name", WORDS, nullable=False),
        sa.Column("resident", sa.Boolean(), nullable=False),
        sa.Column("email", WORDS, nullable=True),
        sa.Column("bank_account", WORDS, nullable=False),
        sa.Column("broker", WORDS, nullable=True),
        sa.Column("market", WORDS, nullable=False),
        sa.Column("documents", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("status", WORDS, nullable=False),
        sa.Column("filed_at", sa.DateTime(), nullable=False),
        sa.Column("decided_at", sa.DateTime(), nullable=True),
        sa.Column("due_at", sa.DateTime(), nullable=True),
        sa.Column("overdue", sa.Boolean(), nullable=False),
        sa.Column("note", WORDS, nullable=True),
        sa.PrimaryKeyConstraint("market", "code"),
    )
    op.create_table(
        "agreement_performances",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("agreement", WORDS, nullable=False),
        sa.Column("status", WORDS, nullable=False),
        sa.Column("reason", WORDS, nullable=True),
        sa.Column("seller_holdings", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("transferred_at", sa.DateTime(), nullable=True),
        sa.Column("voidings", sa.JSON(none_as_null=True), nullable=False),
        sa.PrimaryKeyConstraint("market", "agreement"),
    )
    op.create_table(
        "agreement_shipments",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("agreement", WORDS, nullable=False),
        sa.Column("operator", WORDS, nullable=False),
        sa.Column("document", WORDS, nullable=False),
        sa.Column("status", WORDS, nullable=False),
        sa.Column("quantity", sa.String(), nullable=False),
        sa.Column("reported_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("market", "agreement", "operator", "document"),
    )
    op.create_table(
        "auction_agreements",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("id", WORDS, nullable=False),
        sa.Column("auction", WORDS, nullable=False),
        sa.Column("session", sa.BigInteger(), nullable=False),
        sa.Column("number", sa.BigInteger(), nullable=False),
        sa.Column("exchange", WORDS, nullable=False),
        sa.Column("auction_side", WORDS, nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("registered_at", sa.DateTime(), nullable=False),
        sa.Column("side", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("member_name", WORDS, nullable=False),
        sa.Column("key_id", WORDS, nullable=True),
        sa.Column("order", WORDS, nullable=False),
        sa.Column("order_ref", WORDS, nullable=True),
        sa.Column("counterparty", WORDS, nullable=False),
        sa.Column("counterparty_name", WORDS, nullable=False),
        sa.Column("commodity", WORDS, nullable=False),
        sa.Column("commodity_name", WORDS, nullable=False),
        sa.Column("delivery_basis", WORDS, nullable=False),
        sa.Column("delivery_terms", WORDS, nullable=False),
        sa.Column("lots", sa.BigInteger(), nullable=False),
        sa.Column("quantity", sa.String(), nullable=False),
        sa.Column("unit", WORDS, nullable=False),
        sa.Column("price", sa.String(), nullable=False),
        sa.Column("value", sa.String(), nullable=False),
        sa.Column("currency", WORDS, nullable=False),
        sa.Column("rate", sa.String(), nullable=False),
        sa.Column("fee", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("market", "auction", "session", "number", "side"),
    )
    with op.batch_alter_table("auction_agreements", schema=None) as batch_op:
        batch_op.create_index("auction_agreements_by_date", ["market", "date"], unique=False)
        batch_op.create_index("auction_agreements_by_id", ["market", "id"], unique=False)
        batch_op.create_index("auction_agreements_by_member_date", ["market", "member", "date"], unique=False)

    op.create_table(
        "auction_mandates",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("auction", WORDS, nullable=False),
        sa.Column("client", WORDS, nullable=False),
        sa.Column("name", WORDS, nullable=False),
        sa.Column("key_id", WORDS, nullable=True),
        sa.Column("paper", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("holdings", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("holdings_on", sa.Date(), nullable=True),
        sa.PrimaryKeyConstraint("market", "auction", "client"),
    )
    op.create_table(
        "auction_orders",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("id", WORDS, nullable=False),
        sa.Column("auction", WORDS, nullable=False),
        sa.Column("session", sa.BigInteger(), nullable=False),
        sa.Column("number", sa.BigInteger(), nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("filed_at", sa.DateTime(), nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("key_id", WORDS, nullable=True),
        sa.Column("ref", WORDS, nullable=True),
        sa.Column("exchange", WORDS, nullable=False),
        sa.Column("auction_side", WORDS, nullable=False),
        sa.Column("client", WORDS, nullable=False),
        sa.Column("client_name", WORDS, nullable=False),
        sa.Column("member_name", WORDS, nullable=False),
        sa.Column("type", WORDS, nullable=False),
        sa.Column("side", WORDS, nullable=False),
        sa.Column("commodity_name", WORDS, nullable=False),
        sa.Column("lots", sa.BigInteger(), nullable=False),
        sa.Column("quantity", sa.String(), nullable=False),
        sa.Column("balance_lots", sa.BigInteger(), nullable=False),
        sa.Column("price", sa.String(), nullable=False),
        sa.Column("value", sa.String(), nullable=False),
        sa.Column("currency", WORDS, nullable=False),
        sa.Column("status", WORDS, nullable=False),
        sa.Column("ended_at", sa.DateTime(), nullable=True),
        sa.Column("annulment_reason", WORDS, nullable=True),
        sa.Column("counterparty", WORDS, nullable=False),
        sa.Column("counterparty_name", WORDS, nullable=False),
        sa.PrimaryKeyConstraint("market", "auction", "session", "number"),
    )
    with op.batch_alter_table("auction_orders", schema=None) as batch_op:
        batch_op.create_index("auction_orders_by_member_date", ["market", "member", "date"], unique=False)

    op.create_table(
        "auction_proposals",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("auction", WORDS, nullable=False),
        sa.Column("session", sa.BigInteger(), nullable=False),
        sa.Column("pattern", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("changes", sa.JSON(none_as_null=True), nullable=False),
        sa.PrimaryKeyConstraint("market", "auction"),
    )
    op.create_table(
        "auction_refusals",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("id", WORDS, nullable=False),
        sa.Column("auction", WORDS, nullable=False),
        sa.Column("session", sa.BigInteger(), nullable=False),
        sa.Column("number", sa.BigInteger(), nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("filed_at", sa.DateTime(), nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("key_id", WORDS, nullable=True),
        sa.Column("ref", WORDS, nullable=True),
        sa.Column("lots", sa.BigInteger(), nullable=True),
        sa.Column("price", sa.String(), nullable=True),
        sa.Column("improves", WORDS, nullable=True),
        sa.Column("breaches", sa.JSON(none_as_null=True), nullable=False),
        sa.PrimaryKeyConstraint("market", "auction", "session", "number"),
    )
    with op.batch_alter_table("auction_refusals", schema=None) as batch_op:
        batch_op.create_index("auction_refusals_by_member_date", ["market", "member", "date"], unique=False)

    op.create_table(
        "auction_suspensions",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("number", sa.BigInteger(), nullable=False),
        sa.Column("since", sa.DateTime(), nullable=False),
        sa.Column("reason", WORDS, nullable=False),
        sa.Column("auctions", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("resumes_at", sa.DateTime(), nullable=True),
        sa.Column("schedule", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("day_ended", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("market", "date", "number"),
    )
    op.create_table(
        "auctions",
        sa.Column("commodity", WORDS, nullable=False),
        sa.Column("side", WORDS, nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("start", sa.Time(), nullable=False),
        sa.Column("end", sa.Time(), nullable=False),
        sa.Column("lots", sa.BigInteger(), nullable=False),
        sa.Column("lot_size", sa.String(), nullable=False),
        sa.Column("opening_price", sa.String(), nullable=False),
        sa.Column("price_step", sa.String(), nullable=False),
        sa.Column("delivery_basis", WORDS, nullable=False),
        sa.Column("delivery_terms", WORDS, nullable=False),
        sa.Column("min_bidders", sa.BigInteger(), nullable=True),
        sa.Column("export", sa.Boolean(), nullable=False),
        sa.Column("prolong", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("improve", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("series", WORDS, nullable=True),
        sa.Column("joint", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("currency", WORDS, nullable=False),
        sa.Column("delivery_basis_code", WORDS, nullable=True),
        sa.Column("delivery_control", sa.Boolean(), nullable=False),
        sa.Column("unit_numbers", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("market", WORDS, nullable=False),
        sa.Column("id", WORDS, nullable=False),
        sa.Column("session", sa.BigInteger(), nullable=False),
        sa.Column("client", WORDS, nullable=False),
        sa.Column("client_name", WORDS, nullable=False),
        sa.Column("clients", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("client_names", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("unconfirmed", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("confirm_by", sa.DateTime(), nullable=True),
        sa.Column("commodity_name", WORDS, nullable=False),
        sa.Column("commodity_group", WORDS, nullable=False),
        sa.Column("commodity_classifier", WORDS, nullable=True),
        sa.Column("unit", WORDS, nullable=False),
        sa.Column("rate", sa.String(), nullable=True),
        sa.Column("price_at_start", sa.String(), nullable=True),
        sa.Column("improves_at", sa.DateTime(), nullable=True),
        sa.Column("status", WORDS, nullable=False),
        sa.Column("opens_at", sa.DateTime(), nullable=False),
        sa.Column("closes_at", sa.DateTime(), nullable=False),
        sa.Column("closed_at", sa.DateTime(), nullable=True),
        sa.Column("postponed_until", sa.DateTime(), nullable=True),
        sa.Column("interrupted", sa.Boolean(), nullable=False),
        sa.Column("reason", WORDS, nullable=True),
        sa.Column("edition", WORDS, nullable=False),
        sa.PrimaryKeyConstraint("market", "id", "session"),
    )
    with op.batch_alter_table("auctions", schema=None) as batch_op:
        batch_op.create_index("auctions_by_date", ["market", "date"], unique=False)
        batch_op.create_index("auctions_by_status", ["market", "status"], unique=False)

    op.create_table(
        "average_prices",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("quarter", WORDS, nullable=False),
        sa.Column("category", WORDS, nullable=False),
        sa.Column("goods", WORDS, nullable=False),
        sa.Column("quantity", sa.String(), nullable=False),
        sa.Column("value", sa.String(), nullable=False),
        sa.Column("price", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("market", "quarter", "category", "goods"),
    )
    op.create_table(
        "balances",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("account", WORDS, nullable=False),
        sa.Column("asset", WORDS, nullable=False),
        sa.Column("total", sa.String(), nullable=False),
        sa.Column("blocked", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("market", "account", "asset"),
    )
    with op.batch_alter_table("balances", schema=None) as batch_op:
        batch_op.create_index("balances_by_member", ["market", "member"], unique=False)

    op.create_table(
        "bank_payments",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("id", WORDS, nullable=False),
        sa.Column("received_at", sa.DateTime(), nullable=False),
        sa.Column("amount", sa.String(), nullable=False),
        sa.Column("bank_account", WORDS, nullable=False),
        sa.Column("purpose", WORDS, nullable=False),
        sa.Column("status", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=True),
        sa.Column("reason", WORDS, nullable=True),
        sa.Column("returns_at", sa.DateTime(), nullable=True),
        sa.PrimaryKeyConstraint("market", "id"),
    )
    with op.batch_alter_table("bank_payments", schema=None) as batch_op:
        batch_op.create_index("bank_payments_by_member", ["market", "member"], unique=False)
        batch_op.create_index("bank_payments_by_status", ["market", "status"], unique=False)

    op.create_table(
        "clearing_clusters",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("code", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("cash", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("limit", sa.String(), nullable=True),
        sa.Column("margin", sa.String(), nullable=False),
        sa.Column("free", sa.String(), nullable=True),
        sa.Column("open", sa.Boolean(), nullable=False),
        sa.Column("account", WORDS, nullable=False),
        sa.Column("type", WORDS, nullable=False),
        sa.Column("owner", WORDS, nullable=True),
        sa.Column("named_owner", WORDS, nullable=True),
        sa.Column("netting", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("set_limit", sa.String(), nullable=True),
        sa.Column("checked", sa.Boolean(), nullable=False),
        sa.Column("cluster_restriction", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("sections_restriction", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("restricted", WORDS, nullable=True),
        sa.Column("porting_bars", WORDS, nullable=True),
        sa.Column("frozen", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("market", "code"),
    )
    with op.batch_alter_table("clearing_clusters", schema=None) as batch_op:
        batch_op.create_index("clearing_clusters_by_member", ["market", "member"], unique=False)
        batch_op.create_index("clearing_clusters_by_owner", ["market", "owner"], unique=False)

    op.create_table(
        "clearing_houses",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("edition", WORDS, nullable=False),
        sa.Column("currency", WORDS, nullable=False),
        sa.Column("rates", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("credits", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("opens_at", sa.DateTime(), nullable=True),
        sa.Column("next_clearing", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("clearing", sa.JSON(none_as_null=True), nullable=True),
        sa.PrimaryKeyConstraint("market"),
    )
    op.create_table(
        "clearing_instructions",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("ref", WORDS, nullable=False),
        sa.Column("entry", sa.BigInteger(), nullable=False),
        sa.Column("do", WORDS, nullable=False),
        sa.Column("terms", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("due_at", sa.DateTime(), nullable=True),
        sa.Column("status", WORDS, nullable=False),
        sa.Column("reason", WORDS, nullable=True),
        sa.PrimaryKeyConstraint("market", "member", "ref"),
    )
    with op.batch_alter_table("clearing_instructions", schema=None) as batch_op:
        batch_op.create_index("clearing_instructions_by_status", ["market", "status"], unique=False)

    op.create_table(
        "clearing_members",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("identifier", WORDS, nullable=False),
        sa.Column("fund_contribution", sa.String(), nullable=False),
        sa.Column("fund_required", sa.String(), nullable=False),
        sa.Column("fund_due_at", sa.DateTime(), nullable=True),
        sa.Column("suspended_for_fund", sa.Boolean(), nullable=False),
        sa.Column("closing_only", WORDS, nullable=True),
        sa.Column("closing_only_since", sa.Date(), nullable=True),
        sa.Column("delivery_accounts", sa.JSON(none_as_null=True), nullable=False),
        sa.PrimaryKeyConstraint("market", "member"),
    )
    op.create_table(
        "clearing_reports",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("clearing", WORDS, nullable=False),
        sa.Column("level", WORDS, nullable=False),
        sa.Column("code", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("owner", WORDS, nullable=True),
        sa.Column("dues", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("net", sa.String(), nullable=False),
        sa.Column("cash", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("limit", sa.String(), nullable=True),
        sa.Column("margin", sa.String(), nullable=False),
        sa.Column("free", sa.String(), nullable=True),
        sa.Column("debt", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("market", "clearing", "level", "code"),
    )
    with op.batch_alter_table("clearing_reports", schema=None) as batch_op:
        batch_op.create_index("clearing_reports_by_member_clearing", ["market", "member", "clearing"], unique=False)
        batch_op.create_index("clearing_reports_by_owner", ["market", "owner"], unique=False)

    op.create_table(
        "clearing_sections",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("code", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("cash", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("limit", sa.String(), nullable=True),
        sa.Column("margin", sa.String(), nullable=False),
        sa.Column("free", sa.String(), nullable=True),
        sa.Column("open", sa.Boolean(), nullable=False),
        sa.Column("cluster", WORDS, nullable=False),
        sa.Column("client", WORDS, nullable=True),
        sa.Column("liquidation", sa.Boolean(), nullable=False),
        sa.Column("accrued", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("settled", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("delivery_margin", sa.String(), nullable=False),
        sa.Column("restricted", WORDS, nullable=True),
        sa.PrimaryKeyConstraint("market", "code"),
    )
    with op.batch_alter_table("clearing_sections", schema=None) as batch_op:
        batch_op.create_index("clearing_sections_by_cluster", ["market", "cluster"], unique=False)
        batch_op.create_index("clearing_sections_by_member", ["market", "member"], unique=False)

    op.create_table(
        "clearing_sessions",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("id", WORDS, nullable=False),
        sa.Column("began_at", sa.DateTime(), nullable=False),
        sa.Column("ended_at", sa.DateTime(), nullable=True),
        sa.Column("status", WORDS, nullable=False),
        sa.Column("steps", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("wakes_at", sa.DateTime(), nullable=True),
        sa.Column("waits_for", WORDS, nullable=True),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("kind", WORDS, nullable=False),
        sa.PrimaryKeyConstraint("market", "id"),
    )
    with op.batch_alter_table("clearing_sessions", schema=None) as batch_op:
        batch_op.create_index("clearing_sessions_by_began_at", ["market", "began_at"], unique=False)

    op.create_table(
        "clock",
        sa.Column("id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("offset_microseconds", sa.BigInteger(), nullable=False),
        sa.Column("skipped_microseconds", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "close_outs",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("id", WORDS, nullable=False),
        sa.Column("began_at", sa.DateTime(), nullable=False),
        sa.Column("ended_at", sa.DateTime(), nullable=True),
        sa.Column("status", WORDS, nullable=False),
        sa.Column("steps", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("wakes_at", sa.DateTime(), nullable=True),
        sa.Column("waits_for", WORDS, nullable=True),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("account", WORDS, nullable=False),
        sa.Column("ground", WORDS, nullable=False),
        sa.PrimaryKeyConstraint("market", "id"),
    )
    with op.batch_alter_table("close_outs", schema=None) as batch_op:
        batch_op.create_index("close_outs_by_member_began_at", ["market", "member", "began_at"], unique=False)

    op.create_table(
        "console_sessions",
        sa.Column("digest", sa.String(), nullable=False),
        sa.Column("key_id", sa.String(), nullable=False),
        sa.Column("sealed_key", sa.String(), nullable=False),
        sa.Column("ends_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("digest"),
    )
    with op.batch_alter_table("console_sessions", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_console_sessions_key_id"), ["key_id"], unique=False)

    op.create_table(
        "deal_concerns",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("deal", WORDS, nullable=False),
        sa.Column("auction", WORDS, nullable=False),
        sa.Column("issued_at", sa.DateTime(), nullable=False),
        sa.Column("status", WORDS, nullable=False),
        sa.PrimaryKeyConstraint("market", "member", "deal"),
    )
    op.create_table(
        "deals",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("id", WORDS, nullable=False),
        sa.Column("auction", WORDS, nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("issued_at", sa.DateTime(), nullable=False),
        sa.Column("buyer", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("seller", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("category", WORDS, nullable=False),
        sa.Column("category_name", WORDS, nullable=False),
        sa.Column("unit", WORDS, nullable=False),
        sa.Column("currency", WORDS, nullable=False),
        sa.Column("delivery_from", sa.Date(), nullable=False),
        sa.Column("delivery_to", sa.Date(), nullable=False),
        sa.Column("lots", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("value", sa.String(), nullable=False),
        sa.Column("vat_included", sa.Boolean(), nullable=False),
        sa.Column("vat", sa.String(), nullable=False),
        sa.Column("agreement_price", sa.String(), nullable=False),
        sa.Column("in_foreign_currency", sa.Boolean(), nullable=False),
        sa.Column("foreign_values", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("foreign_prices", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("commission", sa.String(), nullable=False),
        sa.Column("deposit", sa.String(), nullable=False),
        sa.Column("performance_deposit", sa.String(), nullable=False),
        sa.Column("on_paper", sa.Boolean(), nullable=False),
        sa.Column("certificate_due", sa.DateTime(), nullable=False),
        sa.Column("agreement_due", sa.DateTime(), nullable=False),
        sa.Column("status", WORDS, nullable=False),
        sa.Column("reminders", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("lapses_at", sa.DateTime(), nullable=True),
        sa.Column("signatures", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("certificate_revision", sa.BigInteger(), nullable=False),
        sa.Column("agreement_revision", sa.BigInteger(), nullable=False),
        sa.Column("scan", WORDS, nullable=True),
        sa.Column("ended_at", sa.DateTime(), nullable=True),
        sa.Column("at_fault", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("blocked", sa.String(), nullable=False),
        sa.Column("withheld", sa.String(), nullable=False),
        sa.Column("edition", WORDS, nullable=False),
        sa.PrimaryKeyConstraint("market", "id"),
    )
    with op.batch_alter_table("deals", schema=None) as batch_op:
        batch_op.create_index("deals_by_auction", ["market", "auction"], unique=False)
        batch_op.create_index("deals_by_date", ["market", "date"], unique=False)

    op.create_table(
        "deposit_accounts",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("broker", WORDS, nullable=False),
        sa.Column("serial", sa.BigInteger(), nullable=False),
        sa.Column("number", WORDS, nullable=False),
        sa.Column("bank_account", WORDS, nullable=False),
        sa.Column("opened_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("market", "member"),
    )
    with op.batch_alter_table("deposit_accounts", schema=None) as batch_op:
        batch_op.create_index("deposit_accounts_by_broker", ["market", "broker"], unique=False)
        batch_op.create_index("deposit_accounts_by_number", ["market", "number"], unique=False)

    op.create_table(
        "derivative_contracts",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("instrument", WORDS, nullable=False),
        sa.Column("terms", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("status", WORDS, nullable=False),
        sa.Column("point_value", sa.String(), nullable=False),
        sa.Column("price", sa.String(), nullable=False),
        sa.Column("priced_by", WORDS, nullable=True),
        sa.Column("risk_range", sa.String(), nullable=False),
        sa.Column("price_limit", sa.String(), nullable=False),
        sa.Column("volatility", sa.String(), nullable=True),
        sa.Column("spread", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("losses", sa.JSON(none_as_null=True), nullable=False),
        sa.PrimaryKeyConstraint("market", "instrument"),
    )
    op.create_table(
        "derivative_deliveries",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("id", WORDS, nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("instrument", WORDS, nullable=False),
        sa.Column("deliverable", WORDS, nullable=False),
        sa.Column("asset", WORDS, nullable=False),
        sa.Column("lots", sa.BigInteger(), nullable=False),
        sa.Column("quantity", sa.BigInteger(), nullable=False),
        sa.Column("price", sa.String(), nullable=False),
        sa.Column("basis", WORDS, nullable=True),
        sa.Column("quality", WORDS, nullable=True),
        sa.Column("buyer", WORDS, nullable=False),
        sa.Column("buyer_section", WORDS, nullable=False),
        sa.Column("buyer_trade_account", WORDS, nullable=False),
        sa.Column("seller", WORDS, nullable=False),
        sa.Column("seller_section", WORDS, nullable=False),
        sa.Column("seller_trade_account", WORDS, nullable=False),
        sa.Column("forfeit", sa.String(), nullable=False),
        sa.Column("spot_ref", WORDS, nullable=True),
        sa.Column("status", WORDS, nullable=False),
        sa.Column("failed_by", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("failed_lots", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("market", "id"),
    )
    op.create_table(
        "derivative_orders",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("ref", WORDS, nullable=False),
        sa.Column("entry", sa.BigInteger(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("section", WORDS, nullable=False),
        sa.Column("instrument", WORDS, nullable=False),
        sa.Column("side", WORDS, nullable=False),
        sa.Column("lots", sa.BigInteger(), nullable=False),
        sa.Column("price", sa.String(), nullable=True),
        sa.Column("visible", sa.BigInteger(), nullable=True),
        sa.Column("balance", WORDS, nullable=False),
        sa.Column("status", WORDS, nullable=False),
        sa.Column("filled_lots", sa.BigInteger(), nullable=False),
        sa.Column("live_lots", sa.BigInteger(), nullable=False),
        sa.Column("shown_lots", sa.BigInteger(), nullable=False),
        sa.Column("place", sa.BigInteger(), nullable=False),
        sa.Column("reason", WORDS, nullable=True),
        sa.PrimaryKeyConstraint("market", "member", "ref"),
    )
    with op.batch_alter_table("derivative_orders", schema=None) as batch_op:
        batch_op.create_index("derivative_orders_by_member_entry", ["market", "member", "entry"], unique=False)
        batch_op.create_index(
            "derivative_orders_by_status_instrument", ["market", "status", "instrument"], unique=False
        )

    op.create_table(
        "derivative_positions",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("section", WORDS, nullable=False),
        sa.Column("instrument", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("lots", sa.BigInteger(), nullable=False),
        sa.Column("booked", sa.String(), nullable=False),
        sa.Column("written", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("open", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("market", "section", "instrument"),
    )
    with op.batch_alter_table("derivative_positions", schema=None) as batch_op:
        batch_op.create_index("derivative_positions_by_member_open", ["market", "member", "open"], unique=False)

    op.create_table(
        "derivative_trades",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("entry", sa.BigInteger(), nullable=False),
        sa.Column("line", sa.BigInteger(), nullable=False),
        sa.Column("side", WORDS, nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("section", WORDS, nullable=False),
        sa.Column("instrument", WORDS, nullable=False),
        sa.Column("lots", sa.BigInteger(), nullable=False),
        sa.Column("price", sa.String(), nullable=False),
        sa.Column("kind", WORDS, nullable=False),
        sa.Column("order_ref", WORDS, nullable=True),
        sa.Column("aggressor", WORDS, nullable=True),
        sa.Column("exchange_fee", sa.String(), nullable=False),
        sa.Column("clearing_fee", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("market", "entry", "line", "side"),
    )
    with op.batch_alter_table("derivative_trades", schema=None) as batch_op:
        batch_op.create_index("derivative_trades_by_instrument_entry", ["market", "instrument", "entry"], unique=False)
        batch_op.create_index("derivative_trades_by_member_entry", ["market", "member", "entry"], unique=False)

    op.create_table(
        "dispatch_queues",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("recipient", WORDS, nullable=False),
        sa.Column("host", WORDS, nullable=True),
        sa.Column("queued", sa.BigInteger(), nullable=False),
        sa.Column("done", sa.BigInteger(), nullable=False),
        sa.Column("overdue_at", sa.DateTime(), nullable=True),
        sa.PrimaryKeyConstraint("market", "recipient"),
    )
    op.create_table(
        "dispatches",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("recipient", WORDS, nullable=False),
        sa.Column("number", sa.BigInteger(), nullable=False),
        sa.Column("id", WORDS, nullable=False),
        sa.Column("topic", WORDS, nullable=False),
        sa.Column("body", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("queued_at", sa.DateTime(), nullable=False),
        sa.Column("status", WORDS, nullable=False),
        sa.Column("detail", WORDS, nullable=True),
        sa.Column("ended_at", sa.DateTime(), nullable=True),
        sa.PrimaryKeyConstraint("market", "recipient", "number"),
    )
    op.create_table(
        "duties",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("process", WORDS, nullable=False),
        sa.Column("name", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("clause", WORDS, nullable=False),
        sa.Column("text", WORDS, nullable=False),
        sa.Column("due_at", sa.DateTime(), nullable=False),
        sa.Column("status", WORDS, nullable=False),
        sa.PrimaryKeyConstraint("market", "process", "name", "member"),
    )
    with op.batch_alter_table("duties", schema=None) as batch_op:
        batch_op.create_index("duties_by_member_status", ["market", "member", "status"], unique=False)

    op.create_table(
        "editions",
        sa.Column("hash", sa.String(), nullable=False),
        sa.Column("folder", sa.String(), nullable=False),
        sa.Column("files", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("hash"),
    )
    op.create_table(
        "exchange_charges",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("id", WORDS, nullable=False),
        sa.Column("type", WORDS, nullable=False),
        sa.Column("clause", WORDS, nullable=False),
        sa.Column("amount", sa.String(), nullable=False),
        sa.Column("charged_at", sa.DateTime(), nullable=False),
        sa.Column("month", WORDS, nullable=False),
        sa.Column("due_at", sa.DateTime(), nullable=False),
        sa.Column("status", WORDS, nullable=False),
        sa.PrimaryKeyConstraint("market", "member", "id"),
    )
    with op.batch_alter_table("exchange_charges", schema=None) as batch_op:
        batch_op.create_index("exchange_charges_by_month", ["market", "month"], unique=False)

    op.create_table(
        "extract_days",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("ended_at", sa.DateTime(), nullable=False),
        sa.Column("bidders", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("parties", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("issue_at", sa.DateTime(), nullable=True),
        sa.PrimaryKeyConstraint("market", "date"),
    )
    op.create_table(
        "histories",
        sa.Column("run_id", sa.String(), nullable=False),
        sa.Column("workflow_id", sa.String(), nullable=False),
        sa.Column("workflow_type", sa.String(), nullable=False),
        sa.Column("status", sa.String(), nullable=False),
        sa.Column("started_at", sa.DateTime(), nullable=False),
        sa.Column("closed_at", sa.DateTime(), nullable=True),
        sa.Column("removed_at", sa.DateTime(), nullable=True),
        sa.Column("history", sa.LargeBinary(), nullable=True),
        sa.PrimaryKeyConstraint("run_id"),
    )
    with op.batch_alter_table("histories", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_histories_closed_at"), ["closed_at"], unique=False)
        batch_op.create_index(batch_op.f("ix_histories_workflow_id"), ["workflow_id"], unique=False)

    op.create_table(
        "holds",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("account", WORDS, nullable=False),
        sa.Column("asset", WORDS, nullable=False),
        sa.Column("reason", WORDS, nullable=False),
        sa.Column("amount", sa.String(), nullable=False),
        sa.Column("active", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("market", "account", "asset", "reason"),
    )
    with op.batch_alter_table("holds", schema=None) as batch_op:
        batch_op.create_index("holds_by_member", ["market", "member"], unique=False)

    op.create_table(
        "journal",
        sa.Column("id", sa.BigInteger().with_variant(sa.Integer(), "sqlite"), nullable=False),
        sa.Column("process", sa.String(), nullable=False),
        sa.Column("entry", sa.BigInteger(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("sent_as", sa.String(), nullable=True),
        sa.Column("body", sa.Text(), nullable=False),
        sa.Column("hash", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("process", "entry", name="journal_order"),
        sa.UniqueConstraint("process", "sent_as", name="journal_refs"),
    )
    op.create_table(
        "keys",
        sa.Column("id", sa.String(), nullable=False),
        sa.Column("digest", sa.String(), nullable=False),
        sa.Column("holder", sa.String(), nullable=False),
        sa.Column("role", sa.String(), nullable=False),
        sa.Column("issued_at", sa.DateTime(), nullable=False),
        sa.Column("issued_by", sa.String(), nullable=False),
        sa.Column("revoked_at", sa.DateTime(), nullable=True),
        sa.Column("revoked_by", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("digest"),
    )
    with op.batch_alter_table("keys", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_keys_holder"), ["holder"], unique=False)

    op.create_table(
        "last_probes",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("clock_offset_seconds", sa.BigInteger(), nullable=False),
        sa.Column("next_due_by", sa.DateTime(), nullable=True),
        sa.PrimaryKeyConstraint("market"),
    )
    op.create_table(
        "lot_applications",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("auction", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("broker", WORDS, nullable=False),
        sa.Column("name", WORDS, nullable=False),
        sa.Column("resident", sa.Boolean(), nullable=False),
        sa.Column("lots", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("status", WORDS, nullable=False),
        sa.Column("filed_at", sa.DateTime(), nullable=False),
        sa.Column("reason", WORDS, nullable=True),
        sa.PrimaryKeyConstraint("market", "auction", "member"),
    )
    with op.batch_alter_table("lot_applications", schema=None) as batch_op:
        batch_op.create_index("lot_applications_by_broker", ["market", "broker"], unique=False)
        batch_op.create_index("lot_applications_by_member", ["market", "member"], unique=False)

    op.create_table(
        "lot_auction_lots",
        sa.Column("ref", WORDS, nullable=False),
        sa.Column("goods", WORDS, nullable=False),
        sa.Column("quantity", sa.String(), nullable=False),
        sa.Column("unit_price", sa.String(), nullable=False),
        sa.Column("warehouse", WORDS, nullable=False),
        sa.Column("auction", WORDS, nullable=False),
        sa.Column("number", sa.BigInteger(), nullable=False),
        sa.Column("goods_name", WORDS, nullable=False),
        sa.Column("starting_value", sa.String(), nullable=False),
        sa.Column("deposit", sa.String(), nullable=False),
        sa.Column("performance_deposit", sa.String(), nullable=False),
        sa.Column("status", WORDS, nullable=False),
        sa.Column("closes_at", sa.DateTime(), nullable=False),
        sa.Column("bids", sa.BigInteger(), nullable=False),
        sa.Column("price", sa.String(), nullable=True),
        sa.Column("market", WORDS, nullable=False),
        sa.Column("leader", WORDS, nullable=True),
        sa.Column("deal", WORDS, nullable=True),
        sa.PrimaryKeyConstraint("market", "auction", "number"),
    )
    op.create_table(
        "lot_auctions",
        sa.Column("category", WORDS, nullable=False),
        sa.Column("side", WORDS, nullable=False),
        sa.Column("type", WORDS, nullable=False),
        sa.Column("repeats", WORDS, nullable=True),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("start", sa.Time(), nullable=False),
        sa.Column("step", sa.String(), nullable=False),
        sa.Column("region", WORDS, nullable=False),
        sa.Column("delivery_from", sa.Date(), nullable=False),
        sa.Column("delivery_to", sa.Date(), nullable=False),
        sa.Column("vat_included", sa.Boolean(), nullable=False),
        sa.Column("performance_percent", sa.String(), nullable=True),
        sa.Column("inspection_required", sa.Boolean(), nullable=False),
        sa.Column("agreement_form", WORDS, nullable=True),
        sa.Column("agent", WORDS, nullable=True),
        sa.Column("market", WORDS, nullable=False),
        sa.Column("id", WORDS, nullable=False),
        sa.Column("initiator", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("category_name", WORDS, nullable=False),
        sa.Column("unit", WORDS, nullable=False),
        sa.Column("currency", WORDS, nullable=False),
        sa.Column("lots", sa.BigInteger(), nullable=False),
        sa.Column("status", WORDS, nullable=False),
        sa.Column("awaits", WORDS, nullable=True),
        sa.Column("announced_at", sa.DateTime(), nullable=False),
        sa.Column("applications_due", sa.DateTime(), nullable=False),
        sa.Column("approval_due", sa.DateTime(), nullable=True),
        sa.Column("approved_at", sa.DateTime(), nullable=True),
        sa.Column("opens_at", sa.DateTime(), nullable=False),
        sa.Column("closed_at", sa.DateTime(), nullable=True),
        sa.Column("reason", WORDS, nullable=True),
        sa.Column("edition", WORDS, nullable=False),
        sa.PrimaryKeyConstraint("market", "id"),
    )
    with op.batch_alter_table("lot_auctions", schema=None) as batch_op:
        batch_op.create_index("lot_auctions_by_closed_at", ["market", "closed_at"], unique=False)
        batch_op.create_index("lot_auctions_by_date", ["market", "date"], unique=False)
        batch_op.create_index("lot_auctions_by_status", ["market", "status"], unique=False)

    op.create_table(
        "lot_bids",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("auction", WORDS, nullable=False),
        sa.Column("lot", WORDS, nullable=False),
        sa.Column("number", sa.BigInteger(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("price", sa.String(), nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("broker", WORDS, nullable=False),
        sa.Column("key_id", WORDS, nullable=True),
        sa.Column("ref", WORDS, nullable=False),
        sa.PrimaryKeyConstraint("market", "auction", "lot", "number"),
    )
    op.create_table(
        "margin_calls",
        sa.Column("member", WORDS, nullable=False),
        sa.Column("account", WORDS, nullable=False),
        sa.Column("clearing", WORDS, nullable=False),
        sa.Column("amount", sa.String(), nullable=False),
        sa.Column("due_at", sa.DateTime(), nullable=False),
        sa.Column("latest_at", sa.DateTime(), nullable=False),
        sa.Column("market", WORDS, nullable=False),
        sa.Column("id", WORDS, nullable=False),
        sa.Column("issued_at", sa.DateTime(), nullable=False),
        sa.Column("status", WORDS, nullable=False),
        sa.Column("reminder_at", sa.DateTime(), nullable=True),
        sa.Column("ended_at", sa.DateTime(), nullable=True),
        sa.Column("reason", WORDS, nullable=True),
        sa.PrimaryKeyConstraint("market", "id"),
    )
    with op.batch_alter_table("margin_calls", schema=None) as batch_op:
        batch_op.create_index("margin_calls_by_member_issued_at", ["market", "member", "issued_at"], unique=False)
        batch_op.create_index("margin_calls_by_status", ["market", "status"], unique=False)

    op.create_table(
        "member_clients",
        sa.Column("code", WORDS, nullable=False),
        sa.Column("person", WORDS, nullable=False),
        sa.Column("trust", sa.Boolean(), nullable=False),
        sa.Column("resident", sa.Boolean(), nullable=False),
        sa.Column("qualified", sa.Boolean(), nullable=False),
        sa.Column("credit_institution", sa.Boolean(), nullable=False),
        sa.Column("cross_trades_approved", sa.Boolean(), nullable=False),
        sa.Column("market", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.PrimaryKeyConstraint("market", "member", "code"),
    )
    op.create_table(
        "member_functions",
        sa.Column("market_maker", sa.Boolean(), nullable=False),
        sa.Column("price_maintenance", sa.Boolean(), nullable=False),
        sa.Column("liquidity_provider", sa.Boolean(), nullable=False),
        sa.Column("market", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.PrimaryKeyConstraint("market", "member"),
    )
    op.create_table(
        "member_invoices",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("number", sa.BigInteger(), nullable=False),
        sa.Column("kind", WORDS, nullable=False),
        sa.Column("subject", WORDS, nullable=False),
        sa.Column("agent", WORDS, nullable=True),
        sa.Column("amount", sa.String(), nullable=False),
        sa.Column("foreign_amounts", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("rate_day", sa.Date(), nullable=True),
        sa.Column("paid", sa.String(), nullable=False),
        sa.Column("issued_at", sa.DateTime(), nullable=False),
        sa.Column("due_at", sa.DateTime(), nullable=False),
        sa.Column("status", WORDS, nullable=False),
        sa.Column("refer_at", sa.DateTime(), nullable=True),
        sa.Column("unpaid_days", sa.String(), nullable=False),
        sa.Column("counted_to", sa.Date(), nullable=False),
        sa.PrimaryKeyConstraint("market", "member", "number"),
    )
    with op.batch_alter_table("member_invoices", schema=None) as batch_op:
        batch_op.create_index("member_invoices_by_status", ["market", "status"], unique=False)

    op.create_table(
        "member_measures",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("number", sa.BigInteger(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("measure", WORDS, nullable=False),
        sa.Column("reason", WORDS, nullable=False),
        sa.Column("violations", sa.BigInteger(), nullable=False),
        sa.Column("fine", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("market", "member", "number"),
    )
    op.create_table(
        "member_requisites",
        sa.Column("tax_number", WORDS, nullable=False),
        sa.Column("tax_registration_code", WORDS, nullable=True),
        sa.Column("state_registration_number", WORDS, nullable=True),
        sa.Column("market", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.PrimaryKeyConstraint("market", "member"),
    )
    op.create_table(
        "members",
        sa.Column("code", WORDS, nullable=False),
        sa.Column("name", WORDS, nullable=False),
        sa.Column("client", sa.Boolean(), nullable=False),
        sa.Column("resident", sa.Boolean(), nullable=False),
        sa.Column("email", WORDS, nullable=True),
        sa.Column("market", WORDS, nullable=False),
        sa.Column("status", WORDS, nullable=False),
        sa.Column("since", sa.DateTime(), nullable=False),
        sa.Column("reason", WORDS, nullable=True),
        sa.PrimaryKeyConstraint("market", "code"),
    )
    op.create_table(
        "messages",
        sa.Column("id", sa.BigInteger().with_variant(sa.Integer(), "sqlite"), nullable=False),
        sa.Column("origin", sa.String(), nullable=False),
        sa.Column("turn", sa.BigInteger(), nullable=False),
        sa.Column("target", sa.String(), nullable=False),
        sa.Column("sender", sa.String(), nullable=False),
        sa.Column("ref", sa.String(), nullable=False),
        sa.Column("envelope", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    with op.batch_alter_table("messages", schema=None) as batch_op:
        batch_op.create_index("messages_by_ref", ["target", "sender", "ref"], unique=False)
        batch_op.create_index("messages_by_turn", ["origin", "turn"], unique=False)

    op.create_table(
        "negotiated_orders",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("board", WORDS, nullable=False),
        sa.Column("ref", WORDS, nullable=False),
        sa.Column("number", sa.BigInteger(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("instrument", WORDS, nullable=False),
        sa.Column("mode", WORDS, nullable=False),
        sa.Column("side", WORDS, nullable=False),
        sa.Column("lots", sa.BigInteger(), nullable=False),
        sa.Column("price", sa.String(), nullable=True),
        sa.Column("amount", sa.String(), nullable=True),
        sa.Column("left", sa.BigInteger(), nullable=False),
        sa.Column("traded", sa.BigInteger(), nullable=False),
        sa.Column("held", sa.String(), nullable=False),
        sa.Column("status", WORDS, nullable=False),
        sa.Column("reason", WORDS, nullable=True),
        sa.Column("account", WORDS, nullable=False),
        sa.Column("client", WORDS, nullable=True),
        sa.Column("beneficiary", WORDS, nullable=False),
        sa.Column("capacity", WORDS, nullable=False),
        sa.Column("settlement_code", WORDS, nullable=False),
        sa.Column("kind", WORDS, nullable=False),
        sa.Column("to", WORDS, nullable=True),
        sa.Column("only_for", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("reference", WORDS, nullable=True),
        sa.Column("compensation", sa.String(), nullable=True),
        sa.Column("expires_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("market", "member", "board", "ref"),
    )
    with op.batch_alter_table("negotiated_orders", schema=None) as batch_op:
        batch_op.create_index("negotiated_orders_by_board_status", ["market", "board", "status"], unique=False)
        batch_op.create_index("negotiated_orders_by_to_status", ["market", "to", "status"], unique=False)

    op.create_table(
        "notices",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("process", WORDS, nullable=False),
        sa.Column("entry", sa.BigInteger(), nullable=False),
        sa.Column("line", sa.BigInteger(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("to", WORDS, nullable=False),
        sa.Column("topic", WORDS, nullable=False),
        sa.Column("clause", WORDS, nullable=False),
        sa.Column("text", WORDS, nullable=False),
        sa.PrimaryKeyConstraint("market", "process", "entry", "line"),
    )
    with op.batch_alter_table("notices", schema=None) as batch_op:
        batch_op.create_index("notices_by_to_at", ["market", "to", "at"], unique=False)

    op.create_table(
        "offering_bids",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("board", WORDS, nullable=False),
        sa.Column("ref", WORDS, nullable=False),
        sa.Column("number", sa.BigInteger(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("instrument", WORDS, nullable=False),
        sa.Column("mode", WORDS, nullable=False),
        sa.Column("side", WORDS, nullable=False),
        sa.Column("lots", sa.BigInteger(), nullable=False),
        sa.Column("price", sa.String(), nullable=True),
        sa.Column("amount", sa.String(), nullable=True),
        sa.Column("left", sa.BigInteger(), nullable=False),
        sa.Column("traded", sa.BigInteger(), nullable=False),
        sa.Column("held", sa.String(), nullable=False),
        sa.Column("status", WORDS, nullable=False),
        sa.Column("reason", WORDS, nullable=True),
        sa.Column("account", WORDS, nullable=False),
        sa.Column("client", WORDS, nullable=True),
        sa.Column("beneficiary", WORDS, nullable=False),
        sa.Column("capacity", WORDS, nullable=False),
        sa.Column("settlement_code", WORDS, nullable=False),
        sa.Column("rate", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("market", "member", "board", "ref"),
    )
    with op.batch_alter_table("offering_bids", schema=None) as batch_op:
        batch_op.create_index("offering_bids_by_board_number", ["market", "board", "number"], unique=False)

    op.create_table(
        "offerings",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("id", WORDS, nullable=False),
        sa.Column("instrument", WORDS, nullable=False),
        sa.Column("mode", WORDS, nullable=False),
        sa.Column("method", WORDS, nullable=False),
        sa.Column("offeror", WORDS, nullable=False),
        sa.Column("side", WORDS, nullable=False),
        sa.Column("lots", sa.BigInteger(), nullable=False),
        sa.Column("price", sa.String(), nullable=True),
        sa.Column("settlement_code", WORDS, nullable=False),
        sa.Column("exchange_for", WORDS, nullable=True),
        sa.Column("last_date", sa.Date(), nullable=False),
        sa.Column("opens_at", sa.DateTime(), nullable=False),
        sa.Column("closes_at", sa.DateTime(), nullable=False),
        sa.Column("cut_off_by", sa.DateTime(), nullable=False),
        sa.Column("edition", WORDS, nullable=False),
        sa.Column("status", WORDS, nullable=False),
        sa.Column("filled_lots", sa.BigInteger(), nullable=False),
        sa.Column("cut_off_price", sa.String(), nullable=True),
        sa.Column("cut_off_rate", sa.String(), nullable=True),
        sa.Column("average_price", sa.String(), nullable=True),
        sa.Column("closed_at", sa.DateTime(), nullable=True),
        sa.PrimaryKeyConstraint("market", "id"),
    )
    op.create_table(
        "official_rates",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("currency", WORDS, nullable=False),
        sa.Column("rate", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("market", "date", "currency"),
    )
    op.create_table(
        "order_packages",
        sa.Column("client", WORDS, nullable=True),
        sa.Column("account", WORDS, nullable=True),
        sa.Column("instrument", WORDS, nullable=False),
        sa.Column("side", WORDS, nullable=False),
        sa.Column("lots", sa.BigInteger(), nullable=False),
        sa.Column("start", sa.Time(), nullable=False),
        sa.Column("end", sa.Time(), nullable=False),
        sa.Column("orders", sa.BigInteger(), nullable=True),
        sa.Column("interval_seconds", sa.BigInteger(), nullable=True),
        sa.Column("price", sa.String(), nullable=True),
        sa.Column("deviation", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("variation_percent", sa.String(), nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("ref", WORDS, nullable=False),
        sa.Column("version", sa.BigInteger(), nullable=False),
        sa.Column("status", WORDS, nullable=False),
        sa.Column("opens_at", sa.DateTime(), nullable=False),
        sa.Column("closes_at", sa.DateTime(), nullable=False),
        sa.Column("planned_orders", sa.BigInteger(), nullable=False),
        sa.Column("sent_orders", sa.BigInteger(), nullable=False),
        sa.Column("traded", sa.BigInteger(), nullable=False),
        sa.Column("pending", sa.BigInteger(), nullable=False),
        sa.Column("last_refusal", WORDS, nullable=True),
        sa.Column("market", WORDS, nullable=False),
        sa.Column("next_at", sa.DateTime(), nullable=True),
        sa.PrimaryKeyConstraint("market", "member", "ref", "version"),
    )
    op.create_table(
        "portings",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("cluster", WORDS, nullable=False),
        sa.Column("number", sa.BigInteger(), nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("owner", WORDS, nullable=False),
        sa.Column("receiver", WORDS, nullable=False),
        sa.Column("ground", WORDS, nullable=False),
        sa.Column("applied_at", sa.DateTime(), nullable=False),
        sa.Column("last_day", sa.Date(), nullable=False),
        sa.Column("status", WORDS, nullable=False),
        sa.Column("due_at", sa.DateTime(), nullable=True),
        sa.Column("new_cluster", WORDS, nullable=True),
        sa.Column("reason", WORDS, nullable=True),
        sa.PrimaryKeyConstraint("market", "cluster", "number"),
    )
    op.create_table(
        "position_reports",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("clearing", WORDS, nullable=False),
        sa.Column("section", WORDS, nullable=False),
        sa.Column("instrument", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("lots", sa.BigInteger(), nullable=False),
        sa.Column("price", sa.String(), nullable=True),
        sa.Column("variation_margin", sa.String(), nullable=False),
        sa.Column("premium", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("market", "clearing", "section", "instrument"),
    )
    with op.batch_alter_table("position_reports", schema=None) as batch_op:
        batch_op.create_index("position_reports_by_member_clearing", ["market", "member", "clearing"], unique=False)

    op.create_table(
        "postings",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("process", WORDS, nullable=False),
        sa.Column("entry", sa.BigInteger(), nullable=False),
        sa.Column("line", sa.BigInteger(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("account", WORDS, nullable=False),
        sa.Column("asset", WORDS, nullable=False),
        sa.Column("amount", sa.String(), nullable=False),
        sa.Column("purpose", WORDS, nullable=False),
        sa.PrimaryKeyConstraint("market", "process", "entry", "line", "account"),
    )
    with op.batch_alter_table("postings", schema=None) as batch_op:
        batch_op.create_index("postings_by_member_at", ["market", "member", "at"], unique=False)

    op.create_table(
        "probe_silences",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("since", sa.DateTime(), nullable=False),
        sa.Column("until", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("market", "until"),
    )
    op.create_table(
        "procedure_steps",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("process", WORDS, nullable=False),
        sa.Column("entry", sa.BigInteger(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("step", WORDS, nullable=False),
        sa.Column("clause", WORDS, nullable=False),
        sa.Column("text", WORDS, nullable=False),
        sa.Column("figures", sa.JSON(none_as_null=True), nullable=False),
        sa.PrimaryKeyConstraint("market", "process", "entry"),
    )
    op.create_table(
        "processes",
        sa.Column("id", sa.String(), nullable=False),
        sa.Column("market", sa.String(), nullable=False),
        sa.Column("status", sa.String(), nullable=False),
        sa.Column("turns", sa.BigInteger(), nullable=False),
        sa.Column("entries", sa.BigInteger(), nullable=False),
        sa.Column("last_hash", sa.String(), nullable=False),
        sa.Column("last_at", sa.DateTime(), nullable=False),
        sa.Column("edition", sa.String(), nullable=False),
        sa.Column("due_at", sa.DateTime(), nullable=True),
        sa.PrimaryKeyConstraint("id"),
    )
    with op.batch_alter_table("processes", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_processes_due_at"), ["due_at"], unique=False)

    op.create_table(
        "processing_fees",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("region", WORDS, nullable=False),
        sa.Column("side", WORDS, nullable=False),
        sa.Column("amount", sa.String(), nullable=False),
        sa.Column("invoiced_at", sa.DateTime(), nullable=False),
        sa.Column("invoice", sa.BigInteger(), nullable=True),
        sa.PrimaryKeyConstraint("market", "member", "date", "region", "side"),
    )
    op.create_table(
        "register_extracts",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("id", WORDS, nullable=False),
        sa.Column("type", WORDS, nullable=False),
        sa.Column("since", sa.Date(), nullable=False),
        sa.Column("until", sa.Date(), nullable=False),
        sa.Column("issued_at", sa.DateTime(), nullable=False),
        sa.Column("due_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("market", "member", "id"),
    )
    with op.batch_alter_table("register_extracts", schema=None) as batch_op:
        batch_op.create_index("register_extracts_by_issued_at", ["market", "issued_at"], unique=False)

    op.create_table(
        "remittances",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("id", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("amount", sa.String(), nullable=False),
        sa.Column("bank_account", WORDS, nullable=False),
        sa.Column("purpose", WORDS, nullable=False),
        sa.Column("ordered_at", sa.DateTime(), nullable=False),
        sa.Column("due_at", sa.DateTime(), nullable=False),
        sa.Column("status", WORDS, nullable=False),
        sa.Column("reason", WORDS, nullable=True),
        sa.PrimaryKeyConstraint("market", "id"),
    )
    with op.batch_alter_table("remittances", schema=None) as batch_op:
        batch_op.create_index("remittances_by_member", ["market", "member"], unique=False)
        batch_op.create_index("remittances_by_status", ["market", "status"], unique=False)

    op.create_table(
        "rule_drafts",
        sa.Column("id", sa.BigInteger().with_variant(sa.Integer(), "sqlite"), nullable=False),
        sa.Column("market", sa.String(), nullable=False),
        sa.Column("edition", sa.String(), nullable=False),
        sa.Column("folder", sa.String(), nullable=False),
        sa.Column("at_once", sa.Boolean(), nullable=False),
        sa.Column("status", sa.String(), nullable=False),
        sa.Column("submitted_at", sa.DateTime(), nullable=False),
        sa.Column("submitted_by", sa.String(), nullable=False),
        sa.Column("submitted_with", sa.String(), nullable=True),
        sa.Column("ended_at", sa.DateTime(), nullable=True),
        sa.Column("ended_by", sa.String(), nullable=True),
        sa.Column("ended_with", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("id"),
    )
    with op.batch_alter_table("rule_drafts", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_rule_drafts_market"), ["market"], unique=False)

    op.create_table(
        "securities_days",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("status", WORDS, nullable=False),
        sa.Column("next_at", sa.DateTime(), nullable=True),
        sa.PrimaryKeyConstraint("market", "day"),
    )
    op.create_table(
        "security_books",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("board", WORDS, nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("edition", WORDS, nullable=False),
        sa.Column("status", WORDS, nullable=False),
        sa.Column("stop", sa.BigInteger(), nullable=False),
        sa.Column("period", WORDS, nullable=True),
        sa.Column("ends_at", sa.DateTime(), nullable=True),
        sa.Column("ends_by", sa.DateTime(), nullable=True),
        sa.Column("ending", WORDS, nullable=False),
        sa.Column("period_price", sa.String(), nullable=True),
        sa.Column("discrete", sa.Boolean(), nullable=False),
        sa.Column("previous_close", sa.String(), nullable=True),
        sa.Column("lowest_price", sa.String(), nullable=True),
        sa.Column("highest_price", sa.String(), nullable=True),
        sa.Column("last_price", sa.String(), nullable=True),
        sa.Column("auction_price", sa.String(), nullable=True),
        sa.Column("closing_price", sa.String(), nullable=True),
        sa.Column("volume", sa.BigInteger(), nullable=False),
        sa.Column("turnover", sa.String(), nullable=False),
        sa.Column("late_volume", sa.BigInteger(), nullable=False),
        sa.Column("late_turnover", sa.String(), nullable=False),
        sa.Column("watch_at", sa.DateTime(), nullable=True),
        sa.Column("watch_until", sa.DateTime(), nullable=True),
        sa.Column("watch_lots", sa.BigInteger(), nullable=False),
        sa.Column("midpoint", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("market", "board"),
    )
    op.create_table(
        "security_closes",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("instrument", WORDS, nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("price", sa.String(), nullable=False),
        sa.Column("previous", sa.String(), nullable=True),
        sa.Column("listed", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("market", "instrument"),
    )
    op.create_table(
        "security_executions",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("process", WORDS, nullable=False),
        sa.Column("sequence", sa.BigInteger(), nullable=False),
        sa.Column("line", sa.BigInteger(), nullable=False),
        sa.Column("side", WORDS, nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("instrument", WORDS, nullable=False),
        sa.Column("mode", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("account", WORDS, nullable=False),
        sa.Column("client", WORDS, nullable=True),
        sa.Column("order", WORDS, nullable=False),
        sa.Column("counterparty", WORDS, nullable=True),
        sa.Column("aggressor", WORDS, nullable=True),
        sa.Column("lots", sa.BigInteger(), nullable=False),
        sa.Column("quantity", sa.BigInteger(), nullable=False),
        sa.Column("price", sa.String(), nullable=False),
        sa.Column("value", sa.String(), nullable=False),
        sa.Column("accrued_interest", sa.String(), nullable=False),
        sa.Column("fee", sa.String(), nullable=False),
        sa.Column("settlement_code", WORDS, nullable=False),
        sa.Column("settles_on", sa.Date(), nullable=False),
        sa.PrimaryKeyConstraint("market", "process", "sequence", "line", "side"),
    )
    with op.batch_alter_table("security_executions", schema=None) as batch_op:
        batch_op.create_index("security_executions_by_instrument_at", ["market", "instrument", "at"], unique=False)
        batch_op.create_index("security_executions_by_member_at", ["market", "member", "at"], unique=False)

    op.create_table(
        "security_halts",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("instrument", WORDS, nullable=False),
        sa.Column("reason", WORDS, nullable=False),
        sa.Column("since", sa.DateTime(), nullable=False),
        sa.Column("lifted_at", sa.DateTime(), nullable=True),
        sa.PrimaryKeyConstraint("market", "instrument"),
    )
    op.create_table(
        "security_midpoints",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("board", WORDS, nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("price", sa.String(), nullable=True),
        sa.Column("market_price", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("market", "board", "at"),
    )
    op.create_table(
        "security_orders",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("board", WORDS, nullable=False),
        sa.Column("ref", WORDS, nullable=False),
        sa.Column("number", sa.BigInteger(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("instrument", WORDS, nullable=False),
        sa.Column("mode", WORDS, nullable=False),
        sa.Column("side", WORDS, nullable=False),
        sa.Column("lots", sa.BigInteger(), nullable=False),
        sa.Column("price", sa.String(), nullable=True),
        sa.Column("amount", sa.String(), nullable=True),
        sa.Column("left", sa.BigInteger(), nullable=False),
        sa.Column("traded", sa.BigInteger(), nullable=False),
        sa.Column("held", sa.String(), nullable=False),
        sa.Column("status", WORDS, nullable=False),
        sa.Column("reason", WORDS, nullable=True),
        sa.Column("account", WORDS, nullable=False),
        sa.Column("client", WORDS, nullable=True),
        sa.Column("beneficiary", WORDS, nullable=False),
        sa.Column("capacity", WORDS, nullable=False),
        sa.Column("settlement_code", WORDS, nullable=False),
        sa.Column("kind", WORDS, nullable=False),
        sa.Column("balance", WORDS, nullable=False),
        sa.Column("visible", sa.BigInteger(), nullable=False),
        sa.Column("internal_only", sa.Boolean(), nullable=False),
        sa.Column("one_price", sa.Boolean(), nullable=False),
        sa.Column("obligation", WORDS, nullable=True),
        sa.Column("active_from", sa.DateTime(), nullable=True),
        sa.Column("ticks", sa.BigInteger(), nullable=True),
        sa.Column("shown", sa.BigInteger(), nullable=False),
        sa.Column("queued", sa.BigInteger(), nullable=False),
        sa.Column("place", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("market", "member", "board", "ref"),
    )
    with op.batch_alter_table("security_orders", schema=None) as batch_op:
        batch_op.create_index(
            "security_orders_by_board_status_side_ticks", ["market", "board", "status", "side", "ticks"], unique=False
        )

    op.create_table(
        "settlement_accounts",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("code", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("cash", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("limit", sa.String(), nullable=True),
        sa.Column("margin", sa.String(), nullable=False),
        sa.Column("free", sa.String(), nullable=True),
        sa.Column("open", sa.Boolean(), nullable=False),
        sa.Column("type", WORDS, nullable=False),
        sa.Column("ledger_account", WORDS, nullable=False),
        sa.Column("blocked", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("tax", sa.String(), nullable=False),
        sa.Column("unsettled_loss", sa.String(), nullable=False),
        sa.Column("debt", sa.String(), nullable=False),
        sa.Column("overdue_debt", sa.String(), nullable=False),
        sa.Column("restricted", sa.Boolean(), nullable=False),
        sa.Column("margin_call", WORDS, nullable=True),
        sa.Column("default", sa.JSON(none_as_null=True), nullable=True),
        sa.PrimaryKeyConstraint("market", "code"),
    )
    with op.batch_alter_table("settlement_accounts", schema=None) as batch_op:
        batch_op.create_index("settlement_accounts_by_member", ["market", "member"], unique=False)

    op.create_table(
        "settlement_obligations",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("settles_on", sa.Date(), nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("account", WORDS, nullable=False),
        sa.Column("asset", WORDS, nullable=False),
        sa.Column("delivers", sa.String(), nullable=False),
        sa.Column("receives", sa.String(), nullable=False),
        sa.Column("settled", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("market", "settles_on", "account", "asset"),
    )
    with op.batch_alter_table("settlement_obligations", schema=None) as batch_op:
        batch_op.create_index("settlement_obligations_by_member", ["market", "member"], unique=False)
        batch_op.create_index("settlement_obligations_by_settled", ["market", "settled"], unique=False)

    op.create_table(
        "settlement_prices",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("clearing", WORDS, nullable=False),
        sa.Column("instrument", WORDS, nullable=False),
        sa.Column("price", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("market", "clearing", "instrument"),
    )
    op.create_table(
        "signing_certificates",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("fingerprint", WORDS, nullable=False),
        sa.Column("subject", WORDS, nullable=False),
        sa.Column("valid_from", sa.DateTime(), nullable=False),
        sa.Column("valid_until", sa.DateTime(), nullable=False),
        sa.Column("pem", WORDS, nullable=False),
        sa.Column("revoked_at", sa.DateTime(), nullable=True),
        sa.Column("holder", WORDS, nullable=False),
        sa.Column("issuer", WORDS, nullable=False),
        sa.PrimaryKeyConstraint("market", "holder", "fingerprint"),
    )
    op.create_table(
        "stored_files",
        sa.Column("market", sa.String(), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("sha256", sa.String(), nullable=False),
        sa.Column("media_type", sa.String(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("market", "name"),
    )
    with op.batch_alter_table("stored_files", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_stored_files_sha256"), ["sha256"], unique=False)

    op.create_table(
        "surveillance_alerts",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("id", WORDS, nullable=False),
        sa.Column("pattern", WORDS, nullable=False),
        sa.Column("clause", WORDS, nullable=False),
        sa.Column("product", WORDS, nullable=False),
        sa.Column("members", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("text", WORDS, nullable=False),
        sa.Column("values", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("trades", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("raised_at", sa.DateTime(), nullable=False),
        sa.Column("seen_at", sa.DateTime(), nullable=False),
        sa.Column("status", WORDS, nullable=False),
        sa.Column("finding", WORDS, nullable=True),
        sa.Column("reason", WORDS, nullable=True),
        sa.Column("closed_by", WORDS, nullable=True),
        sa.Column("closed_at", sa.DateTime(), nullable=True),
        sa.PrimaryKeyConstraint("market", "id"),
    )
    with op.batch_alter_table("surveillance_alerts", schema=None) as batch_op:
        batch_op.create_index(
            "surveillance_alerts_by_status_raised_at", ["market", "status", "raised_at"], unique=False
        )

    op.create_table(
        "surveillance_inquiries",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("id", WORDS, nullable=False),
        sa.Column("alert", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("clause", WORDS, nullable=False),
        sa.Column("question", WORDS, nullable=False),
        sa.Column("asked_at", sa.DateTime(), nullable=False),
        sa.Column("due_at", sa.DateTime(), nullable=False),
        sa.Column("status", WORDS, nullable=False),
        sa.Column("explanation", WORDS, nullable=True),
        sa.Column("answered_at", sa.DateTime(), nullable=True),
        sa.PrimaryKeyConstraint("market", "id"),
    )
    with op.batch_alter_table("surveillance_inquiries", schema=None) as batch_op:
        batch_op.create_index("surveillance_inquiries_by_member", ["market", "member"], unique=False)
        batch_op.create_index("surveillance_inquiries_by_status", ["market", "status"], unique=False)

    op.create_table(
        "surveillance_trades",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("trade", WORDS, nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("product", WORDS, nullable=False),
        sa.Column("buyer", WORDS, nullable=False),
        sa.Column("seller", WORDS, nullable=False),
        sa.Column("quantity", sa.String(), nullable=False),
        sa.Column("price", sa.String(), nullable=False),
        sa.Column("contest", WORDS, nullable=True),
        sa.Column("opening_price", sa.String(), nullable=True),
        sa.Column("winner", WORDS, nullable=True),
        sa.Column("bidders", sa.JSON(none_as_null=True), nullable=False),
        sa.PrimaryKeyConstraint("market", "trade"),
    )
    with op.batch_alter_table("surveillance_trades", schema=None) as batch_op:
        batch_op.create_index("surveillance_trades_by_day", ["market", "day"], unique=False)

    op.create_table(
        "surveillance_watches",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("remembers_from", sa.Date(), nullable=False),
        sa.Column("reviewed_on", sa.Date(), nullable=False),
        sa.Column("next_review_at", sa.DateTime(), nullable=True),
        sa.Column("alerts", sa.BigInteger(), nullable=False),
        sa.Column("inquiries", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("market"),
    )
    op.create_table(
        "trading_accounts",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("code", WORDS, nullable=False),
        sa.Column("type", WORDS, nullable=False),
        sa.PrimaryKeyConstraint("market", "member", "code"),
    )
    op.create_table(
        "trading_bans",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("number", sa.BigInteger(), nullable=False),
        sa.Column("violation", sa.BigInteger(), nullable=False),
        sa.Column("resolution", WORDS, nullable=False),
        sa.Column("scope", WORDS, nullable=False),
        sa.Column("seller", WORDS, nullable=True),
        sa.Column("starts_at", sa.DateTime(), nullable=False),
        sa.Column("ends_at", sa.DateTime(), nullable=True),
        sa.Column("status", WORDS, nullable=False),
        sa.PrimaryKeyConstraint("market", "member", "number"),
    )
    op.create_table(
        "trusted_issuers",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("fingerprint", WORDS, nullable=False),
        sa.Column("subject", WORDS, nullable=False),
        sa.Column("valid_from", sa.DateTime(), nullable=False),
        sa.Column("valid_until", sa.DateTime(), nullable=False),
        sa.Column("pem", WORDS, nullable=False),
        sa.Column("revoked_at", sa.DateTime(), nullable=True),
        sa.PrimaryKeyConstraint("market", "fingerprint"),
    )
    op.create_table(
        "turns",
        sa.Column("process", sa.String(), nullable=False),
        sa.Column("turn", sa.BigInteger(), nullable=False),
        sa.Column("run_id", sa.String(), nullable=False),
        sa.Column("seq", sa.BigInteger(), nullable=False),
        sa.Column("stamped_at", sa.DateTime(), nullable=False),
        sa.Column("report", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("process", "turn"),
        sa.UniqueConstraint("process", "run_id", "seq", "stamped_at", name="turns_once"),
    )
    op.create_table(
        "violations",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=False),
        sa.Column("number", sa.BigInteger(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("clause", WORDS, nullable=False),
        sa.Column("description", WORDS, nullable=False),
        sa.Column("side", WORDS, nullable=False),
        sa.Column("deal", WORDS, nullable=True),
        sa.Column("counterparty", WORDS, nullable=True),
        sa.Column("flagged", sa.Boolean(), nullable=False),
        sa.Column("penalty", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("market", "member", "number"),
    )
    op.create_table(
        "webhooks",
        sa.Column("process", sa.String(), nullable=False),
        sa.Column("entry", sa.BigInteger(), nullable=False),
        sa.Column("url", sa.String(), nullable=False),
        sa.Column("secret", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("process"),
    )
    op.create_table(
        "publications",
        sa.Column("id", sa.BigInteger().with_variant(sa.Integer(), "sqlite"), nullable=False),
        sa.Column("market", sa.String(), nullable=False),
        sa.Column("edition", sa.String(), nullable=False),
        sa.Column("applies_at", sa.DateTime(), nullable=False),
        sa.Column("applies_from", sa.Date(), nullable=False),
        sa.Column("published_at", sa.DateTime(), nullable=False),
        sa.Column("published_by", sa.String(), nullable=False),
        sa.Column("approved_by", sa.String(), nullable=True),
        sa.ForeignKeyConstraint(
            ["edition"],
            ["editions.hash"],
        ),
        sa.PrimaryKeyConstraint("id"),
    )
    with op.batch_alter_table("publications", schema=None) as batch_op:
        batch_op.create_index(batch_op.f("ix_publications_market"), ["market"], unique=False)
