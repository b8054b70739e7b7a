"""The workbench: a structure, the learner's tree and the verdict, on one screen."""

__all__: list[str] = []
