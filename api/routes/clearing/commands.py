"""Commands to a clearing house. Its registers are read in clearing_registers.py."""

from typing import Annotated

from fastapi import APIRouter

from api.auth import Staff, Trader
from api.backend import Bulk, TheBackend
from schemas.book import Cancel, Reduce
from schemas.clearing import commands as asked
from schemas.clearing.commands import house_process
from schemas.commands import Answer
from schemas.values import Code

router = APIRouter(prefix="/v1/markets/{market}/clearing", tags=["clearing"])


@router.post("/orders", status_code=201)
async def place_contract_order(
    market: Code, command: asked.ContractOrder, member: Trader, backend: TheBackend
) -> Answer:
    return await backend.ask(house_process(market), member, command)


@router.post("/orders/bulk")
async def place_contract_orders(
    market: Code, commands: Annotated[list[asked.ContractOrder], Bulk], member: Trader, backend: TheBackend
) -> list[Answer]:
    """Each order is decided in its turn and gets its own answer. If one is malformed, none is decided."""
    return await backend.ask_all(house_process(market), member, commands)


@router.post("/cancellations")
async def cancel_contract_order(market: Code, command: Cancel, member: Trader, backend: TheBackend) -> Answer:
    return await backend.ask(house_process(market), member, command)


@router.post("/reductions")
async def reduce_contract_order(market: Code, command: Reduce, member: Trader, backend: TheBackend) -> Answer:
    return await backend.ask(house_process(market), member, command)


@router.post("/clusters", status_code=201)
async def open_cluster(market: Code, command: asked.OpenCluster, member: Trader, backend: TheBackend) -> Answer:
    return await backend.ask(house_process(market), member, command)


@router.post("/segregations", status_code=201)
async def segregate_cluster(market: Code, command: asked.Segregate, member: Trader, backend: TheBackend) -> Answer:
    return await backend.ask(house_process(market), member, command)


@router.post("/owner-signatures", status_code=201)
async def sign_for_cluster(market: Code, command: asked.SignForCluster, owner: Trader, backend: TheBackend) -> Answer:
    return await backend.ask(house_process(market), owner, command)


@router.post("/cluster-moves", status_code=201)
async def move_cluster(market: Code, command: asked.MoveCluster, member: Trader, backend: TheBackend) -> Answer:
    return await backend.ask(house_process(market), member, command)


@router.post("/cluster-limits")
async def set_cluster_limit(
    market: Code, command: asked.SetClusterLimit, member: Trader, backend: TheBackend
) -> Answer:
    return await backend.ask(house_process(market), member, command)


@router.post("/netting-choices", status_code=201)
async def choose_netting(market: Code, command: asked.ChooseNetting, member: Trader, backend: TheBackend) -> Answer:
    return await backend.ask(house_process(market), member, command)


@router.post("/restriction-instructions", status_code=201)
async def instruct_restriction(
    market: Code, command: asked.InstructRestriction, member: Trader, backend: TheBackend
) -> Answer:
    return await backend.ask(house_process(market), member, command)


@router.post("/sections", status_code=201)
async def open_section(market: Code, command: asked.OpenSection, member: Trader, backend: TheBackend) -> Answer:
    return await backend.ask(house_process(market), member, command)


@router.post("/section-closures")
async def close_section(market: Code, command: asked.CloseSection, member: Trader, backend: TheBackend) -> Answer:
    return await backend.ask(house_process(market), member, command)


@router.post("/client-limits")
async def set_client_limit(market: Code, command: asked.SetClientLimit, member: Trader, backend: TheBackend) -> Answer:
    return await backend.ask(house_process(market), member, command)


@router.post("/collateral-returns", status_code=201)
async def return_collateral(
    market: Code, command: asked.ReturnCollateral, member: Trader, backend: TheBackend
) -> Answer:
    return await backend.ask(house_process(market), member, command)


@router.post("/collateral-moves", status_code=201)
async def move_collateral(market: Code, command: asked.MoveCollateral, member: Trader, backend: TheBackend) -> Answer:
    return await backend.ask(house_process(market), member, command)


@router.post("/position-transfers", status_code=201)
async def transfer_position(
    market: Code, command: asked.TransferPosition, member: Trader, backend: TheBackend
) -> Answer:
    return await backend.ask(house_process(market), member, command)


@router.post("/exercises", status_code=201)
async def exercise_options(market: Code, command: asked.Exercise, member: Trader, backend: TheBackend) -> Answer:
    return await backend.ask(house_process(market), member, command)


@router.post("/exercise-refusals", status_code=201)
async def refuse_exercise(market: Code, command: asked.RefuseExercise, member: Trader, backend: TheBackend) -> Answer:
    return await backend.ask(house_process(market), member, command)


@router.post("/delivery-accounts", status_code=201)
async def register_delivery_account(
    market: Code, command: asked.RegisterDeliveryAccount, member: Trader, backend: TheBackend
) -> Answer:
    return await backend.ask(house_process(market), member, command)


@router.post("/delivery-notices", status_code=201)
async def give_delivery_notice(
    market: Code, command: asked.GiveDeliveryNotice, member: Trader, backend: TheBackend
) -> Answer:
    return await backend.ask(house_process(market), member, command)


@router.post("/collateral", status_code=201)
async def post_collateral(market: Code, command: asked.PostCollateral, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask(house_process(market), staff, command)


@router.post("/collateral-reversals", status_code=201)
async def reverse_collateral(
    market: Code, command: asked.ReverseCollateral, staff: Staff, backend: TheBackend
) -> Answer:
    return await backend.ask(house_process(market), staff, command)


@router.post("/settlement-prices", status_code=201)
async def set_settlement_price(
    market: Code, command: asked.SetSettlementPrice, staff: Staff, backend: TheBackend
) -> Answer:
    return await backend.ask(house_process(market), staff, command)


@router.post("/risk-parameters")
async def set_risk_parameters(
    market: Code, command: asked.SetRiskParameters, staff: Staff, backend: TheBackend
) -> Answer:
    return await backend.ask(house_process(market), staff, command)


@router.post("/currency-rates")
async def set_currency_rate(
    market: Code, command: asked.SetCollateralRate, staff: Staff, backend: TheBackend
) -> Answer:
    return await backend.ask(house_process(market), staff, command)


@router.post("/taxes")
async def set_tax(market: Code, command: asked.SetTax, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask(house_process(market), staff, command)


@router.post("/restriction-liftings")
async def lift_restriction(market: Code, command: asked.LiftRestriction, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask(house_process(market), staff, command)


@router.post("/closing-only")
async def set_closing_only(market: Code, command: asked.SetClosingOnly, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask(house_process(market), staff, command)


@router.post("/fund/contributions", status_code=201)
async def contribute_to_fund(
    market: Code, command: asked.ContributeToFund, staff: Staff, backend: TheBackend
) -> Answer:
    return await backend.ask(house_process(market), staff, command)


@router.post("/fund/calls", status_code=201)
async def call_for_fund(market: Code, command: asked.CallForFund, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask(house_process(market), staff, command)


@router.post("/fund/uses", status_code=201)
async def use_fund(market: Code, command: asked.UseFund, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask(house_process(market), staff, command)


@router.post("/delivery-outcomes", status_code=201)
async def report_delivery(market: Code, command: asked.ReportDelivery, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask(house_process(market), staff, command)


@router.post("/owners", status_code=201)
async def register_owner(market: Code, command: asked.RegisterOwner, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask(house_process(market), staff, command)


@router.post("/owner-freezes", status_code=201)
async def freeze_owner(market: Code, command: asked.FreezeOwner, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask(house_process(market), staff, command)
