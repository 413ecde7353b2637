"""The processes around auctions. Most decide one command and wait for nothing."""

from temporalio import workflow

from schemas.process import Outcome, Start
from workflows.sequencer import Sequencer


@workflow.defn(name="agreement")
class AgreementWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # The client reports the delivery, a registry answers, or a party applies to void the agreement.
        await self.begin()
        # Staff decide on an application. If their deadline passes, they are told so.
        await self.serve_while("contested")
        return await self.finish()


@workflow.defn(name="register_extracts")
class ExtractsWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # One of the day's mini-sessions ends.
        await self.begin()
        # If it was the last, the extracts are issued after a pause.
        await self.serve_while("waiting")
        return await self.finish()


@workflow.defn(name="outage_watch")
class OutageWatchWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # A mini-session is about to open, and the API begins to probe.
        await self.begin()
        # When the probes cease, any auction that is still open has had an outage.
        await self.serve_while("watching")
        return await self.finish()


@workflow.defn(name="auction_suspensions")
class AuctionSuspensionsWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # Staff suspend trading, announce a new schedule, or end the day. The auctions keep the timers.
        await self.begin()
        return await self.finish()


@workflow.defn(name="proposal_upload")
class ProposalUploadWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # A client's file is judged as a whole, and then each of its proposals starts an auction.
        await self.begin()
        return await self.finish()


@workflow.defn(name="order_report")
class OrderReportWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # A member asks for a report on its orders, which is issued at once.
        await self.begin()
        return await self.finish()


@workflow.defn(name="member_dues")
class MemberDuesWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # Staff bill a subscription, or record that a charge was settled.
        await self.begin()
        return await self.finish()


@workflow.defn(name="member_measures")
class MemberMeasuresWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # Staff warn or fine a member, or suspend or terminate its admission.
        await self.begin()
        return await self.finish()


@workflow.defn(name="member_requisites")
class MemberRequisitesWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # Staff enter a member's tax and registration numbers.
        await self.begin()
        return await self.finish()
