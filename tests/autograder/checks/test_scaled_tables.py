"""A course's data table may state its figures as percentages."""

from autograder.checks.tables import Tables


def test_a_percent_sign_in_the_header_is_applied(tmp_path):
    (tmp_path / "components.csv").write_text("Symbol;Probability (%)\nJg;0,24\nEg;0,015\n")
    rows = Tables(tmp_path).read("components", by="symbol")
    assert [rows.probability(row, "probability") for row in rows] == [2.4e-3, 1.5e-4]
