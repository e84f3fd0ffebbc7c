"""What a visitor does on the page, and sees there."""

from playwright.sync_api import expect


def text_of(page, part):
    return page.locator(f".{part} .bk-clearfix")


def shows(page, part, wanted):
    expect(text_of(page, part)).to_contain_text(
        f"{wanted:.10f}" if isinstance(wanted, float) else wanted
    )


def field(page, part):
    return page.locator(f".{part} .bk-input")


def enter(page, part, text):
    field(page, part).fill(text)
    field(page, part).blur()


def press(page, label, **options):
    page.get_by_role("button", name=label, exact=True).click(**options)


def click_cell(page, column, row, **options):
    page.get_by_text(f"column {column}, row {row}", exact=True).click(**options)


def open_file(page, path):
    with page.expect_file_chooser() as coming:
        press(page, "Open a file")
    coming.value.set_files(path)


def downloaded(page, label, folder):
    with page.expect_download() as coming:
        press(page, label)
    coming.value.save_as(path := folder / coming.value.suggested_filename)
    return path


def drawn(page, panel="dimension against θ"):
    """The points of each line, by its label."""
    script = """(name) => {
        const {label, x, y} = Bokeh.documents[0].get_model_by_name(name).data
        return label.map((own, n) => [own, [...x[n]], [...y[n]]])
    }"""
    return {label: dict(zip(x, y, strict=True)) for label, x, y in page.evaluate(script, panel)}
