"""The Open-PSA Model Exchange Format (MEF), version 2.0: its fault tree and stochastic layers."""

__all__: list[str] = []
