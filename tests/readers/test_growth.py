"""The work of reading grows in proportion to the file."""

import sys

import ftree
from ftree.readers.rbd import _SECTION_HEADER


def lines_run(work):
    count = 0

    def trace(*_):
        nonlocal count
        count += 1
        return trace

    previous = sys.gettrace()
    sys.settrace(trace)
    try:
        work()
    finally:
        sys.settrace(previous)
    return count


def test_many_event_trees(save):
    def work_for(size):
        trees = (
            f'<define-initiating-event name="i{n}" event-tree="t{n}"/>'
            f'<define-event-tree name="t{n}"><define-sequence name="s{n}"/><initial-state>'
            f'<collect-formula><basic-event name="e{n}"/></collect-formula><sequence name="s{n}"/>'
            f'</initial-state></define-event-tree><define-basic-event name="e{n}">'
            '<float value="0.1"/></define-basic-event>'
            for n in range(size)
        )
        file = save(f"<opsa-mef>{''.join(trees)}</opsa-mef>")
        assert ftree.validate(file).valid
        return lines_run(lambda: ftree.validate(file))

    assert work_for(200) < 4.2 * work_for(50)


def test_the_search_for_a_section_does_not_run_over_blank_lines():
    # A pattern that did so would pass over the whole run again from each of its lines.
    assert _SECTION_HEADER.search(b"\n \n\r\n\t[elements]")[0] == b"\t[elements]"
