"""What the lessons of each case import: data, pictures and widgets, but no solution."""

__all__ = ["afsluitdijk", "developing", "dossiers", "flooding", "storm"]
