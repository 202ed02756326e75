"""Control cards as text, in the columns of Table III."""

from collections.abc import Iterable

from ..program.main import ControlCards


def option_card(kswep: int, flags: Iterable[bool]) -> str:
    return str(kswep) + "".join("T" if flag else "F" for flag in flags)


def limit_card(nswep: int, nsamp: int) -> str:
    return f"{nswep:5}{nsamp:5}"


def parameter_card(iprm: int, prm: float) -> str:
    """The card for `prm`, to as many digits as ten columns hold."""
    return f"{iprm:5}{_real(prm):>10}" if iprm else f"{iprm:5}"


def job_cards(cards: ControlCards) -> list[str]:
    flags = cards.sort, cards.rev, cards.copy, cards.print, cards.trace, cards.bput
    return [
        option_card(cards.kswep, flags),
        limit_card(cards.nswep, cards.nsamp),
        *(parameter_card(*change) for change in (*cards.changes, (0, 0.0))),
    ]


def _real(value: float) -> str:
    for digits in range(10, 0, -1):
        mantissa, _, exponent = f"{value:.{digits}G}".partition("E")
        text = mantissa.replace("0.", ".", 1) if abs(value) < 1 and not exponent else mantissa
        text += f"E{int(exponent)}" if exponent else ""
        if len(text) <= 10:
            break
    return text
