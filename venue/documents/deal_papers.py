"""Draws up a deal's certificate and agreement as PDFs, and files them."""

from decimal import Decimal

from engine.deal.rules import DealPapers, PaperFacts
from engine.money.pricing import Pricing
from engine.rules.edition import Edition
from engine.rules.sections import MarketHead
from schemas.lot_auction.deal import Deal, FiledPaper, Paper
from schemas.values import plain
from store import files
from venue import Venue

PDF = "application/pdf"
_WIDTHS = {"lot": 2, "goods": 4, "warehouse": 5, "quantity": 3, "value": 3}


def filed_paper(venue: Venue, deal: Deal, paper: Paper) -> files.FileRow:
    """Whoever needs a document first draws it up. It is stored, so no later release can change its bytes."""
    name = f"deal/{deal.id}/{paper}" + (f"/{revision}" if (revision := deal.revision(paper)) else "")
    with venue.database.reading() as session:
        if stored := files.named(session, deal.market, name):
            return stored
        rules = venue.rulebooks.edition(session, deal.edition)
    content = drawn_up(deal, paper, rules)
    with venue.database.writing() as session:
        return files.keep(session, deal.market, name, PDF, content)


def to_be_signed(venue: Venue, deal: Deal, paper: Paper) -> FiledPaper:
    return FiledPaper(document=filed_paper(venue, deal, paper).sha256, revision=deal.revision(paper))


def drawn_up(deal: Deal, paper: Paper, rules: Edition) -> bytes:
    # These are slow to import, which only a market with deals should pay.
    from font_roboto import font_files  # type: ignore[import-untyped]
    from fpdf import FPDF
    from fpdf.fonts import TTFFont

    papers, coin = rules[DealPapers], rules[Pricing].rounded_to
    wording = papers.certificate if paper == "certificate" else papers.agreement

    def money(amount: Decimal) -> str:
        decimals = max(len(plain(each).partition(".")[2]) for each in (amount, coin))
        return f"{amount:,.{decimals}f}".replace(",", "\N{NO-BREAK SPACE}")

    sums = (deal.value, deal.vat, deal.agreement_price, deal.commission, deal.deposit, deal.performance_deposit)
    facts = PaperFacts(deal, rules[MarketHead].exchange, *map(money, sums))
    title = wording.title.filled(facts, rules.zone)
    foreign = deal.foreign_values if paper == "certificate" else deal.foreign_prices
    below = [line.filled(facts, rules.zone) for line in wording.below]
    below += [wording.in_foreign_currency.filled(each, rules.zone) for each in foreign]

    pdf = FPDF(format="A4")
    pdf.set_creation_date(deal.issued_at)
    pdf.set_title(title)
    # Left on, this would replace "{nb}" in a member's name with the number of pages.
    pdf.alias_nb_pages("")
    pdf.set_margins(20, 20)
    pdf.add_font("Roboto", fname=font_files["Roboto"])
    pdf.add_page()
    font = pdf.fonts["roboto"]
    assert isinstance(font, TTFFont)

    def printable(text: str) -> str:
        """A letter that the font lacks would otherwise vanish without a trace."""
        return "".join(letter if ord(letter) in font.cmap else "\N{REPLACEMENT CHARACTER}" for letter in text)

    def write(paragraphs: list[str], size: int) -> None:
        pdf.set_font("Roboto", size=size)
        for paragraph in paragraphs:
            pdf.multi_cell(0, size * 0.5, printable(paragraph), align="L", new_x="LMARGIN")
            pdf.ln(1.5)
        pdf.ln(3)

    write([title], 15)
    write([line.filled(facts, rules.zone) for line in wording.above], 10)
    pdf.set_font(size=9)
    with pdf.table(
        col_widths=tuple(_WIDTHS[column] for column in papers.columns),
        text_align=tuple("RIGHT" if column in ("quantity", "value") else "LEFT" for column in papers.columns),
        headings_style=pdf.font_face().replace(fill_color=(230, 230, 230)),
        line_height=4.5,
        padding=1,
    ) as table:
        table.row(list(papers.columns.values()))
        for lot in deal.lots:
            cells = {
                "lot": lot.ref,
                "goods": lot.goods_name,
                "warehouse": lot.warehouse,
                "quantity": f"{plain(lot.quantity)} {deal.unit}",
                "value": money(lot.value),
            }
            table.row([printable(cells[column]) for column in papers.columns])
    pdf.ln(5)
    write(below, 10)
    return bytes(pdf.output())
