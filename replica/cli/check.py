"""replica check [TABLE ...]"""

import json
from argparse import Namespace

from ..jobs import catalog
from ..jobs.files import check_writable
from ..tables import summary
from ..tables.compare import DIFFERS, compare
from ..tables.draws import DEFAULT_DRAWS, Draws
from . import status
from .console import Console


def execute(options: Namespace, console: Console) -> int:
    numbers = sorted({catalog.table_number(name) for name in options.tables} or catalog.NUMERALS)
    if options.html:
        check_writable(options.html)
    count = options.draw_count or (DEFAULT_DRAWS if options.draws or options.html else 0)
    draws = Draws(count, console.progress) if count else None
    comparisons = [compare(number, draws, console.progress) for number in numbers]

    if options.html:
        from .. import plots
        from ..report.page import write_report

        if not plots.is_available():
            console.tell(f"the report will have its tables only; {plots.HOW_TO_INSTALL}")
        write_report(options.html, comparisons, console.progress)
    if options.json:
        console.print(json.dumps(summary.as_json(comparisons)))
    else:
        for line in summary.text(comparisons, options.all):
            console.print(line)
    return status.DIFFERS_OR_FAILED if summary.total(comparisons)[DIFFERS] else status.DONE
