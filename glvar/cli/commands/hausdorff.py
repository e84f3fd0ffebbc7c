"""`glvar hausdorff`."""

import glvar
from glvar.api.sources import sources
from glvar.carpets.carpet import Carpet
from glvar.cli.options import Form, reads_carpets
from glvar.cli.output import Format, emit
from glvar.cli.phrases import cited_as, title, weights_table
from glvar.cli.report import Report, plain


@reads_carpets
def hausdorff(
    carpet: Carpet,
    form: Form = Format.table,
) -> None:
    """The Hausdorff dimension, and the Bernoulli measures that attain it."""
    emit(_report(carpet, glvar.hausdorff(carpet)), form)


def _report(carpet: Carpet, found: "glvar.Hausdorff") -> Report:
    data = {"class": carpet.kind, "spectrum_status": carpet.status, **plain(found)}
    source = sources(carpet).get("hausdorff")
    summary = {key: value for key, value in data.items() if key != "maximisers"}
    vectors = {f"maximiser {n}": p for n, p in enumerate(found.maximisers, 1)}
    return Report(
        {"name": carpet.name, **data, "source": source},
        [summary | {"maximiser": weights} for weights in data["maximisers"]],
        [
            title(carpet),
            f"Hausdorff dimension  {found.value:.12f}  {cited_as(found.status, source)}",
            f"upper bound          {found.upper_bound:.12f}  numerical",
            *weights_table(carpet, vectors),
        ],
    )
