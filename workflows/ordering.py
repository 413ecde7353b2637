"""The processes that have no steps of their own. Their workflows only put commands in one order."""

from workflows.sequencer import Sequencer

# A book's own clock decides what trades, so its deadlines take their places among the orders.


class BookWorkflow(Sequencer, kind="book"):
    """Only puts commands in order: a security's orders, and the ends of its periods."""


class NegotiationWorkflow(Sequencer, kind="negotiation"):
    """Only puts commands in order: a security's negotiated orders, until the session ends."""


class ClearingHouseWorkflow(Sequencer, kind="clearing_house"):
    """Only puts commands in order: all that touches the house's books, positions and collateral."""


# These wait for nothing. A run ends with its last command, and the next command starts another.


class AuctionSuspensionsWorkflow(Sequencer, kind="auction_suspensions"):
    """Only puts commands in order: staff's suspensions of commodity auctions."""


class ClientsWorkflow(Sequencer, kind="clients"):
    """Only puts commands in order: changes to a member's clients, accounts and functions."""


class DirectTradeWorkflow(Sequencer, kind="direct"):
    """Only puts commands in order: a security's trades that are registered without orders."""


class FundsWorkflow(Sequencer, kind="funds"):
    """Only puts commands in order: a member's deposits and pay-outs."""


class HaltsWorkflow(Sequencer, kind="halts"):
    """Only puts commands in order: staff's halts and resumptions of securities."""


class MemberWorkflow(Sequencer, kind="member"):
    """Only puts commands in order: a member's admission, suspension and termination."""


class MemberMeasuresWorkflow(Sequencer, kind="member_measures"):
    """Only puts commands in order: the warnings and fines of a member."""


class MemberRequisitesWorkflow(Sequencer, kind="member_requisites"):
    """Only puts commands in order: changes to a member's tax and registration numbers."""


class OrderReportWorkflow(Sequencer, kind="order_report"):
    """Only puts commands in order: a member's requests for reports on its orders."""


class ProposalUploadWorkflow(Sequencer, kind="proposal_upload"):
    """Only puts commands in order: a client's files of proposals."""


class RemittanceWorkflow(Sequencer, kind="remittance"):
    """Only puts commands in order: the order for a bank transfer, and what the bank made of it."""


class SignatoriesWorkflow(Sequencer, kind="signatories"):
    """Only puts commands in order: changes to trusted issuers and signing certificates."""


class TreasuryWorkflow(Sequencer, kind="treasury"):
    """Only puts commands in order: changes to deposit accounts and official rates."""
