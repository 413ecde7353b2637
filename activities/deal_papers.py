"""Has a deal's certificate or agreement drawn up as soon as it is to be signed."""

from temporalio import activity
from temporalio.client import Client

from schemas.lot_auction.deal import FILE_PAPER, Deal, PaperToFile
from store.registers import StoredRegisters
from venue import Activities, Venue
from venue.documents.deal_papers import filed_paper
from venue.threads import in_thread


def activities(venue: Venue, client: Client) -> Activities:
    def file(wanted: PaperToFile) -> str:
        with venue.database.reading() as session:
            deal = StoredRegisters(session).find(Deal, wanted.deal.market, wanted.deal.name)
        assert deal, "the workflow asks only for the papers of a deal that it has opened"
        return filed_paper(venue, deal, wanted.paper).sha256

    @activity.defn(name=FILE_PAPER)
    async def file_deal_paper(wanted: PaperToFile) -> str:
        """Returns the document's hash, which is then in the workflow's history."""
        return await in_thread(file, wanted)

    return [file_deal_paper]
