from ..program.arithmetic import IEEE, Machine
from .linking import LinkedJob
from .problem import Setup


def new_setup(linked: LinkedJob, machine: Machine) -> Setup:
    setup = linked.new_setup()
    return setup if machine is IEEE else Setup(machine.array(setup.data), setup.options, machine)
