"""The reports of `fit` and `plan`, as a manager reads them."""

from ftree.analysis.life_data.results import Share
from ftree.exporters.results.fit.charts import pareto_charts
from ftree.exporters.results.fit.labels import hours_span

JOURNAL = "date,element,downtime\n2024-01-05,pump,3\n2024-03-05,pump,4\n2024-08-05,pump,4\n"


def test_the_headline_names_its_measure_and_its_dates(run, save):
    words = "--units", 1, "--start", "2024-01-01", "--end", "2024-12-31"
    text = " ".join(run("fit", save(JOURNAL, "j.csv"), *words).out.split())
    above, _, below = text.partition("mean time between failures")
    assert "The journal covers 2024-01-01 to 2024-12-31." in below
    assert "--aged" in below
    assert "--aged" not in above


def test_a_journal_without_dates_names_its_hours(run, save):
    text = " ".join(run("fit", save("time to failure\n10\n20\n60\n", "j.csv")).out.split())
    assert "(MTBF) is 30 hours" in text
    assert "90 hours of operation in all" in text


def test_the_ends_of_an_interval_differ():
    assert str(hours_span(1234.12, 1234.38)) == "1,234.1 to 1,234.4"
    assert str(hours_span(1234.12, 56789)) == "1,234 to 56,790"


def test_bars_show_descriptions_and_stay_distinct():
    shares = [Share("element", name, 9 - rank, 1) for rank, name in enumerate("abcd")]
    chart, _ = pareto_charts(shares, {"a": "Pusher", "b": "Door", "c": "Door"})
    assert list(chart.names) == ["a: Pusher", "b: Door", "c: Door", "d"]
