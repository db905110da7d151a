"""The words that the HTML templates and their scripts add to a report."""

from ftree.messages import Command, Message, Text

LEGEND = Message("Legend")


def page_heading(number: int, total: int, title: str) -> Text:
    """Return the line above a printed page of a diagram."""
    return Message("Page {number} of {total}: {title}", number=number, total=total, title=title)


def printed_pages_note(printed: int, total: int) -> Text:
    """Return the note under a diagram that is printed only in part."""
    return Message(
        "Only {printed} of its {total} pages are printed. {command} writes them all, also as PDF.",
        printed=printed,
        total=total,
        command=Command("draw"),
    )


def script_words() -> dict[str, str]:
    """Return the words of report.js and viewer.js by key. A script fills their slots itself."""
    messages = {
        "sort": Message("Sort"),
        "showInTree": Message("Show in the tree"),
        "filter": Message("Filter"),
        "filtered": Message("filtered: {shown} of {total}", shown="{shown}", total="{total}"),
        "rowHint": Message("Click a row of a table to highlight it here."),
        "find": Message("Find an event or gate"),
        "page": Message("Page"),
        "zoomIn": Message("Zoom in"),
        "zoomOut": Message("Zoom out"),
        "fit": Message("Fit"),
        "fitLabel": Message("Fit the page"),
        "next": Message("Next"),
        "nextLabel": Message("Next page with a mark"),
        "clear": Message("Clear"),
        "clearLabel": Message("Clear the marks"),
        "help": Message(
            "Drag to move. Hold Ctrl and turn the wheel to zoom. Click a triangle to follow it."
        ),
        "markedOn": Message("Marked on page {pages}.", pages="{pages}"),
        "found": Message("Found: {number}.", number="{number}"),
        "events": Message("{events}.", events="{events}"),
        "eventsAndGates": Message("{events}, and the gates that follow.", events="{events}"),
        "notShown": Message("Not on these pages: {events}.", events="{events}"),
    }
    return {key: str(message) for key, message in messages.items()}
