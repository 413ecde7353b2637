"""Every workflow in this package, and the machine that goes with it."""

from functools import cache

from temporalio.worker.workflow_sandbox import SandboxedWorkflowRunner, SandboxRestrictions

from engine.course import Course
from engine.led import LedMachine
from engine.machine import Machine, machines
from schemas.discovery import subclasses_in
from schemas.process import Mismatch, ProcessId
from workflows.led import Led
from workflows.sequencer import Sequencer


def workflows() -> dict[str, type]:
    """By their type names. One that is declared with `workflow.defn` alone must be in a file of its name."""
    found = subclasses_in("workflows", object, having="run")
    return {
        vars(each).get("kind") or each.__module__.rpartition(".")[2]: each for each in found if each is not Sequencer
    }


def workflow_types() -> list[type]:
    return list(workflows().values())


def workflow_runner() -> SandboxedWorkflowRunner:
    """Our modules keep no global state, so the sandbox need not import them again for every run."""
    return SandboxedWorkflowRunner(SandboxRestrictions.default.with_passthrough_modules("schemas", "workflows"))


@cache
def courses() -> dict[str, Course]:
    return {name: kind.course for name, kind in workflows().items() if issubclass(kind, Led)}


def machine_for(process: ProcessId) -> Machine:
    """A machine with no memory yet, which follows the course of its workflow."""
    machine = machines()[process.kind](process)
    if isinstance(machine, LedMachine):
        machine.course = courses()[process.kind]
    return machine


def check_every_machine_is_carried() -> None:
    carriers, problems = workflows(), []
    for kind, machine in machines().items():
        named = f"The machine {machine.__module__}.{machine.__name__}"
        if kind not in carriers:
            problems.append(f"{named} has no workflow. Add one with kind='{kind}' to workflows/.")
        elif issubclass(machine, LedMachine) != issubclass(carriers[kind], Led):
            problems.append(f"{named} and its workflow disagree. A LedMachine needs a Led workflow, and only it does.")
    if problems:
        raise Mismatch("\n".join(problems))
