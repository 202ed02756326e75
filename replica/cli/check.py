"""replica check [TABLE ...]"""

import json
from argparse import Namespace

from ..jobs import catalog
from ..jobs.files import check_writable
from ..program.arithmetic import IEEE, machine_named
from ..tables import means, summary
from ..tables.answer import Arithmetic
from ..tables.compare import DIFFERS, RESULT_TABLES, compare
from ..tables.draws import DEFAULT_DRAWS, Draws
from . import status
from .console import Console


def execute(options: Namespace, console: Console) -> int:
    numbers = sorted({catalog.table_number(name) for name in options.tables} or catalog.NUMERALS)
    machine, progress = machine_named(options.machine), console.progress
    if options.html:
        check_writable(options.html)
    count = options.draw_count or (DEFAULT_DRAWS if options.draws or options.html else 0)
    draws = Draws(count, progress) if count else None
    comparisons = [compare(number, draws, progress, machine) for number in numbers]

    mean = arithmetic = None
    if options.means or (options.html and not options.tables):
        mean = means.measure(progress, machine if options.means else IEEE)
    if (options.html or machine is not IEEE) and (results := [n for n in numbers if n in RESULT_TABLES]):
        other = machine_named("ibm360") if machine is IEEE else IEEE
        others = [compare(number, None, progress, other) for number in results]
        arithmetic = Arithmetic.between(*((comparisons, others) if machine is IEEE else (others, comparisons)))
    findings = summary.Findings(machine.name, mean, arithmetic)

    if options.html:
        from .. import plots
        from ..report.page import write_report

        if not plots.is_available():
            console.tell(f"the report will have its tables only; {plots.HOW_TO_INSTALL}")
        write_report(options.html, comparisons, findings, progress)
    if options.json:
        console.print(json.dumps(summary.as_json(comparisons, findings)))
    else:
        for line in summary.text(comparisons, options.all, findings):
            console.print(line)
    return status.DIFFERS_OR_FAILED if summary.total(comparisons)[DIFFERS] else status.DONE
