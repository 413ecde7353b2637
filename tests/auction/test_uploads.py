"""Files of proposals, as spreadsheets save them."""

import io
from datetime import date, time

import pytest
from openpyxl import Workbook, load_workbook

from api.problems import Trouble
from api.sheets.proposals import proposals_in
from schemas.auction.commands import Propose
from tests.support.hall import clauses

HEADINGS = "ref,commodity,side,date,from,to,lots,lot_size,opening_price,price_step,delivery_basis,delivery_terms"
ROW = 'w1,wheat,sell,2026-03-03,11:00,11:10,10,67.5,15000.25,0.25,"Новороссийск, CPT",30 дней'
CLEAN = f"{HEADINGS}\n{ROW}\n"
EXPECTED = Propose.model_validate(
    dict(zip(HEADINGS.split(",")[:10], ROW.split(","), strict=False))
    | {"delivery_basis": "Новороссийск, CPT", "delivery_terms": "30 дней"}
)
EXCEL = (
    "Предложения об аукционах;;;;;;;;;;;\r\n;;;;;;;;;;;\r\n"
    f"{HEADINGS.replace(',', ';').replace('lot_size', ' Lot Size ').replace('date', 'Дата')}\r\n;;;;;;;;;;;\r\n"
    "w1;wheat;Продажа;03.03.2026;11:00:00;11:10;10;67,5;15\xa0000,25;0,25;Новороссийск, CPT;30 дней;\r\n\r\n"
)
TYPED = ["w1", "wheat", "sell", date(2026, 3, 3), time(11), time(11, 10), 10.0, 67.5, 15000.25, 0.35 - 0.1]
TYPED += ["Новороссийск, CPT", "30 дней"]


def workbook(*rows):
    book = Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet()
    for row in (["Proposals"], [], HEADINGS.split(","), *rows):
        sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def read(content, encoding=None, mark=None):
    content = content.encode() if isinstance(content, str) else content
    return [row.proposal for row in proposals_in(content, "AGRO", encoding, mark)]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        EXCEL.encode("windows-1251"),
        f"sep=;\r\n{EXCEL}".encode("utf-8-sig"),
        EXCEL.replace(";", "\t").encode("utf-16"),
        CLEAN.replace("15000.25", '"15,000.25"').replace("2026-03-03", "3/3/2026").replace("11:00", "11:00 AM"),
        workbook([], TYPED),
    ],
    ids=["clean", "marked", "russian excel", "sep line", "unicode text", "american excel", "workbook"],
)
def test_a_file_gives_the_same_proposal_however_it_was_saved(content):
    assert read(content) == [EXPECTED]


def test_groups_of_columns_become_the_parts_of_a_proposal():
    more = "export,joint,prolong_step_minutes,prolong_period_minutes,paper_kind,paper_number,paper_issued_on"
    (proposal,) = read(f"{HEADINGS},{more}\n{ROW},да,AGRO: 6; MILL: 4,2,10,account,A-1,13/02/2026")
    assert (proposal.export, proposal.joint, proposal.prolong.period_minutes) == (True, {"AGRO": 6, "MILL": 4}, 10)
    assert proposal.papers["AGRO"].issued_on == date(2026, 2, 13)


AMBIGUOUS = f"{HEADINGS.replace(',', ';')}\nw1;wheat;sell;2026-03-03;11:00;11:10;10;100;15,250;50;Port;Soon"


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (CLEAN.replace("2026-03-03", "03/04/2026"), "row 2, date: '03/04/2026': this may be 2026-04-03 or 2026-03-04"),
        (AMBIGUOUS, "row 2, opening_price: '15,250': this may be 15250 or 15.25"),
        (CLEAN.replace("2026-03-03", "31.02.2026"), "row 2, date"),
        (CLEAN.replace(",10,", ",2.5,"), "row 2, lots"),
        (CLEAN.replace("15000.25", "1.5E+04"), "row 2, opening_price"),
        (CLEAN.replace('"', ""), "row 2, cell 13: it is under no heading"),
        (CLEAN + "w2,wheat\n", "row 3, side: Field required"),
        (CLEAN + 'w2,"wheat\n', "Row 3 is not valid CSV"),
        (f"{HEADINGS},prolong_step_minutes\n{ROW},2", "row 2, prolong_period_minutes: Field required"),
        (CLEAN.replace("lot_size", "lot_sise"), "there is no column 'lot_sise'"),
        (CLEAN.replace("lot_size", "lots"), "2 columns are headed 'lots'"),
        (CLEAN.replace("Новороссийск", "Zürich").replace("дней", "days").encode("windows-1252"), "line 2"),
        (CLEAN.encode("koi8-r"), "name its encoding"),
        (CLEAN.encode("cp866"), "name its encoding"),
        (workbook([*TYPED[:6], "=5*2", *TYPED[7:]]), "row 4, lots: the formula has no saved value"),
        (workbook([*TYPED[:11], "#N/A"]), "row 4, delivery_terms: the cell shows the error #N/A"),
        (workbook(TYPED)[:900], "The file is damaged"),
        (HEADINGS, "The file has 0 proposals"),
        (b"", "No row has the template's headings"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "bytes",
)
def test_what_is_bad_or_ambiguous_is_named(content, complaint):
    with pytest.raises(Trouble) as raised:
        read(content)
    assert complaint in raised.value.problem.detail


def test_a_parameter_or_another_number_in_the_file_settles_what_is_ambiguous():
    assert read(CLEAN.encode("koi8-r"), encoding="koi8-r") == [EXPECTED]
    assert read(AMBIGUOUS, mark="point")[0].opening_price == 15250
    assert str(read(AMBIGUOUS.replace(";50;", ";0,25;"))[0].opening_price) == "15.25"


async def test_a_file_is_taken_whole_or_not_at_all(namex):
    await namex.admit("AGRO", client=True)
    template = load_workbook(io.BytesIO((await namex.get(None, "/proposal-template")).content))

    async def upload(ref, *rows):
        template.active.delete_rows(2, 10)
        for number, row in enumerate(rows, start=2):
            for column, value in enumerate(row, start=1):
                template.active.cell(number, column, value)
        template.save(content := io.BytesIO())
        files = {"file": ("proposals.xlsx", content.getvalue())}
        return await namex.request("POST", "AGRO", "/proposal-files", params={"ref": ref}, files=files)

    refused = await upload("first", TYPED, ["w2", "tulips", *TYPED[2:]], TYPED)
    assert clauses(refused) == ["2.13.1", "system"]
    assert [breach["message"][:6] for breach in refused.json()["breaches"]] == ["Row 3:", "Row 4:"]
    assert await namex.items(None, "/auctions") == []

    for _ in range(2):
        taken = await upload("second", TYPED, ["w2", *TYPED[1:]])
        assert taken.json()["result"] == {"auctions": ["AGRO.w1", "AGRO.w2"]}
    listed = await namex.items(None, "/auctions")
    assert [(each["client"], each["opening_price"]) for each in listed] == [("AGRO", "15000.25")] * 2
    assert clauses(await upload("third", TYPED)) == ["system"]
