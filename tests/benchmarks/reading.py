"""How the cost of reading grows with the size of the input, in each format."""

import tempfile
from pathlib import Path

import xlsxwriter
from measure import FTREE, measure


def rows(size):
    yield "Name", "Type", "Inputs", "Probability"
    yield from ((f"g{i}", "OR", f"e{i} g{i + 1}", "") for i in range(size))
    yield from ((f"e{i}", "", "", 1e-6) for i in range(size))


def write(path, size):
    if path.suffix == ".xlsx":
        with xlsxwriter.Workbook(path) as book:
            sheet = book.add_worksheet()
            for index, row in enumerate(rows(size)):
                sheet.write_row(index, 0, row)
    elif path.suffix == ".csv":
        path.write_text("\n".join(",".join(map(str, row)) for row in rows(size)))
    elif path.suffix == ".txt":
        path.write_text("".join(f"g{i} = e{i} | g{i + 1}\ne{i} = 1e-6\n" for i in range(size)))
    else:
        write(source := path.with_suffix(".txt"), size)
        measure(FTREE, "convert", source, "-o", path)


def with_blank_lines(size):
    return "top = a | b\n" + "\n" * 20 * size + "a = 0.1" + " " * 20 * size + "\nb = 0.1\n"


def with_event_trees(size):
    trees = (
        f'<define-initiating-event name="i{n}" event-tree="t{n}"/><define-event-tree name="t{n}">'
        f'<define-sequence name="s{n}"/><initial-state><collect-expression><float value="0.1"/>'
        f'</collect-expression><sequence name="s{n}"/></initial-state></define-event-tree>\n'
        for n in range(size)
    )
    return f"<opsa-mef>{''.join(trees)}</opsa-mef>"


def main():
    with tempfile.TemporaryDirectory() as folder:
        for name, text_of in (("blanks.eq", with_blank_lines), ("trees.xml", with_event_trees)):
            for size in (1000, 10_000):
                (path := Path(folder) / name).write_text(text_of(size))
                print(f"{name:10}{size:8,}:{measure(FTREE, 'validate', path).seconds:6.1f} s")
        for suffix in ("xml", "txt", "csv", "xlsx"):
            print(f"{suffix:5}", end="")
            for size in (5000, 50_000):
                write(path := Path(folder) / f"tree.{suffix}", size)
                run = measure(FTREE, "validate", path)
                print(f"{size:8,} gates:{run.seconds:6.1f} s{run.megabytes:5.0f} MB", end="")
            print()


if __name__ == "__main__":
    main()
